import {PassThrough} from 'node:stream'
import {remark} from 'remark'
import {engine} from 'unified-engine'
import {VFile} from 'vfile'

/** Run unified-engine, and return its exit code. */
export function runEngine(options) {
  const streamError = new PassThrough().resume()

  return new Promise((resolve, reject) => {
    engine({processor: remark, streamError, ...options}, (error, code) =>
      error ? reject(error) : resolve(code)
    )
  })
}

/** The `fileSet` of a run that never ends. */
export function runningFileSet() {
  return new Promise((resolve) => {
    // The transformer hands out the set, and never finishes.
    const plugin = (_, fileSet) => () => new Promise(() => resolve(fileSet))
    const files = [new VFile({path: 'page.md', value: 'Text'})]
    void runEngine({files, plugins: [plugin]})
  })
}
