import path from 'node:path'

/** The documents that a host compiles with remark, unless it is told otherwise. */
export const markdown: RegExp = /\.mdx?$/

/** The path of the page that a module of Vite or Rollup is made from. */
export function toPage(id: string): string {
  return path.normalize(id.replace(/\?.*/, ''))
}

/**
 * The project that has installed the loader. That is inside the root of Turbopack, which
 * Next.js does not tell a config. In a workspace, it may be this package itself.
 */
export function projectOf(loader: string): string {
  const ownDirectory = path.join(loader, '../../../../../')
  return ownDirectory.replace(/(?<=[/\\])node_modules[/\\].*/s, '')
}
