/** The documents that a host compiles with remark, unless it is told otherwise. */
export const markdown: RegExp = /\.mdx?$/
