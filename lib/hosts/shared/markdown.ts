import path from 'node:path'

/** The documents that a host compiles with remark, unless it is told otherwise. */
export const markdown: RegExp = /\.mdx?$/
/** The same for the id of a module, which may have a query. */
export const markdownId: RegExp = /\.mdx?(?:\?|$)/

/** The path of the page that a module is made from. Its id may have a query. */
export function toPage(id: string): string {
  return path.normalize(id.replace(/\?.*/, ''))
}
