/** Names the headings of one page as GitHub does, so that one link serves both. Call the result for each in turn. */
export function createHeadingIds() {
  const counts = new Map<string, number>()
  return (heading: string) => {
    const name = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-')
    const count = counts.get(name) ?? 0
    counts.set(name, count + 1)
    return count ? `${name}-${count}` : name
  }
}
