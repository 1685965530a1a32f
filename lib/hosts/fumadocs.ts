// Fumadocs keeps each page in a cache of its own, behind that of its host, for as long
// as the page's text is the same. So a page that has made a look-up gets a blank line
// at its end, which differs each time.

/** It is in the name of its plugin for Vite, and in the path of its loader. */
export const fumadocsName: RegExp = /fumadocs-mdx/
let count = 0

/** It has a counter in binary, written with spaces and tabs. */
export function uniqueBlankLine(): string {
  return '\n' + (++count).toString(2).replaceAll('0', ' ').replaceAll('1', '\t')
}
