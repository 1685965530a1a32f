// A file name or a config can contain control characters, which a terminal would take
// for commands. Errors and the command show them as escapes, such as `\x1B`.
//
// The ranges are those of `\p{Cc}`, which would slow down the start of the process.

// oxlint-disable no-control-regex

/** For a path, or other text that has to stay on one line. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\0-\x1F\x7F-\x9F]/g,
    (character) =>
      '\\x' +
      character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')
  )
}

/** The same, but it keeps line feeds and tabs. */
export function escapeMultiline(text: string): string {
  return text.replace(/[\0-\x08\x0B-\x1F\x7F-\x9F]/g, escapeControls)
}

/** Escape what is printed of an error that other code has made. */
export function escapeError<Thrown>(error: Thrown): Thrown {
  for (const key of ['message', 'name', 'reason', 'stack']) {
    const text: unknown = Object(error)[key]
    const escaped = typeof text === 'string' ? escapeMultiline(text) : text
    if (escaped !== text) Reflect.set(Object(error), key, escaped)
  }

  return error
}
