const ANY_RUN = 0
const ANY_ONE = 1

function readToken(token: string): string | number {
  if (token === '%') return ANY_RUN
  if (token === '_') return ANY_ONE
  return token.replace(/^\\(?=[^])/, '')
}

/**
 * Compiles an SQL pattern: `%` is any run, `_` any one character, and `\` escapes.
 *
 * On a mismatch only the latest `%` takes one more character, since whatever an earlier one could take the
 * latest can take too. That bounds the steps by pattern × text, which a regular expression does not.
 */
export function compileLike(pattern: string, ignoreCase: boolean): (text: string) => boolean {
  const fold = (text: string) => (ignoreCase ? text.toLowerCase() : text)
  const tokens = (fold(pattern).match(/\\?[^]/gu) ?? []).map(readToken)

  return (text) => {
    const characters = [...fold(text)]
    let token = 0
    let afterRun = 0
    let runEnd = 0
    for (let at = 0; at < characters.length;) {
      if (tokens[token] === ANY_RUN) {
        afterRun = ++token
        runEnd = at
      } else if (tokens[token] === ANY_ONE || tokens[token] === characters[at]) {
        token++
        at++
      } else if (afterRun) {
        token = afterRun
        at = ++runEnd
      } else return false
    }
    while (tokens[token] === ANY_RUN) token++
    return token === tokens.length
  }
}
