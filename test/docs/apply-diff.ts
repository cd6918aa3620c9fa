const linesWithout = (mark: string, hunk: string) =>
  hunk
    .split('\n')
    .filter((line) => !line.startsWith(mark))
    .map((line) => `${line.slice(1)}\n`)
    .join('')

/**
 * The file after a diff whose hunks are parted by blank lines. A hunk that only adds lines goes to the top.
 * Without a file, it is the new side of the diff.
 */
export function applyDiff(diff: string, file: string | undefined, place: string) {
  if (file === undefined) return linesWithout('-', diff)

  let changed = `\n${file}`
  for (const hunk of diff.trimEnd().split('\n\n')) {
    const before = `\n${linesWithout('+', hunk)}`
    if (!changed.includes(before)) throw new Error(`${place}: the file has no such lines:${before}`)
    changed = changed.replace(before, () => `\n${linesWithout('-', hunk)}`)
  }
  return changed.slice(1)
}
