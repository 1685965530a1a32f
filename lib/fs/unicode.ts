// Unicode can spell a letter such as `é` in two ways. It is one code point in the composed
// form (NFC), which keyboards give. It is `e` and an accent in the decomposed form (NFD),
// in which macOS often writes file names. Most other systems take those for two names.

export function isAscii(text: string): boolean {
  return !/[\u0080-\uFFFF]/.test(text)
}

export function compose(text: string): string {
  return isAscii(text) ? text : text.normalize()
}

/** Each name as it is, followed by its other forms. A directory and its entry may differ in form. */
export function withUnicodeForms(
  names: ReadonlyArray<string>
): ReadonlyArray<string> {
  if (names.every(isAscii)) return names

  const all = names.flatMap((name) => {
    const start = Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1
    return formsOf(name.slice(0, start)).flatMap((directory) =>
      formsOf(name.slice(start)).map((entry) => directory + entry)
    )
  })
  return [...new Set(all)]
}

function formsOf(text: string): Array<string> {
  return [text, text.normalize('NFC'), text.normalize('NFD')]
}
