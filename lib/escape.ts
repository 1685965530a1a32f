// A file name or a config can contain control characters, which a terminal would take
// for commands. Errors and the command show them as escapes, such as `\x1B`.

/** For a path, or other text that has to stay on one line. */
export function escapeLine(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (character) =>
      '\\x' +
      character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')
  )
}

/** The same, but it keeps line feeds and tabs. */
export function escapeLines(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, escapeLine)
}

/** Escape what is printed of an error that other code has made. */
export function escapeError<Thrown>(error: Thrown): Thrown {
  for (const key of ['message', 'name', 'reason', 'stack']) {
    const text: unknown = Object(error)[key]
    const escaped = typeof text === 'string' ? escapeLines(text) : text
    if (escaped !== text) Reflect.set(Object(error), key, escaped)
  }

  return error
}
