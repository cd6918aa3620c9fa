import { shallowRef, triggerRef } from 'vue'

/** The newest lines of something. Writing reads nothing reactive, as it may happen inside an effect of the app. */
export function createLog<Line extends object>(size: number) {
  let lines: (Line & { key: number })[] = []
  let count = 0
  const changes = shallowRef()
  const touch = (): void => triggerRef(changes)

  return {
    /** Call after changing a line. */
    touch,

    add(line: Line): Line {
      lines.push(Object.assign(line, { key: count++ }))
      if (lines.length > size) lines.shift()
      touch()
      return line
    },

    /** Copies, newest first. Reactive. */
    read() {
      void changes.value
      return lines.map((line) => ({ ...line })).reverse()
    },

    clear(): void {
      lines = []
      touch()
    },
  }
}

export type Log<Line extends object> = ReturnType<typeof createLog<Line>>
