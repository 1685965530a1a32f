/** The default `names` for a `tool`, in the order that unified-engine uses. */
export function defaultNames(tool: string, execute: boolean): Array<string> {
  const modules = execute ? ['.cjs', '.mjs', '.js'] : []
  const extensions = ['', '.json', '.jsonc', ...modules, '.yaml', '.yml']

  return [
    ...extensions.map((extension) => `.${tool}rc${extension}`),
    ...extensions.map((extension) => `.config/${tool}rc${extension}`),
    ...modules.map((extension) => `${tool}.config${extension}`)
  ]
}
