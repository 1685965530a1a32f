// The settings of Astro that keep a page from following. The plugin for Vite checks them.

/** The module in which Astro has the entries of all collections. */
export const astroStoreId: RegExp = /astro:data-layer-content/

/** Only the Markdown renderer gives an entry these fields. */
export function astroStoreProblem(code: string): string | undefined {
  if (
    !/\bfilePath\b/.test(code) ||
    !/\brendered\b/.test(code) ||
    !/\blocalImagePaths\b/.test(code)
  ) {
    return undefined
  }
  return "Astro stores the HTML of the `.md` files in a collection; load them with `glob({…, deferRender: true})` from 'astro/loaders', also in place of Starlight's `docsLoader()`; see docs/hosts.md in this package"
}
