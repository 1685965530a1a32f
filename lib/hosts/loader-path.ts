// Where the loader is. This file has to be directly in `hosts/`, as the bundles that
// contain it are, so that the relative URL below is right in each kind of build.

import {fileURLToPath} from 'node:url'

export function loaderPath(): string {
  // If webpack bundles this package, it recognizes this form and copies the loader too.
  // Without the `./`, it would apply a project's alias for `shared` to the path.
  return fileURLToPath(new URL('./shared/loader.js', import.meta.url))
}
