import path from 'node:path'

/** The documents that a host compiles with remark, unless it is told otherwise. */
export const markdown: RegExp = /\.mdx?$/

/** The path of the page that a module of Vite or Rollup is made from. */
export function toPage(id: string): string {
  return path.normalize(id.replace(/\?.*/, ''))
}
