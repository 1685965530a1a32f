import {createRequire} from 'node:module'

/** Run `work` while `require` has a hook for TypeScript, as with ts-node. */
export async function withRequireHook(work) {
  const {extensions} = createRequire(import.meta.url)
  extensions['.ts'] = extensions['.js']

  try {
    await work()
  } finally {
    delete extensions['.ts']
  }
}
