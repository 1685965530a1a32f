// The loader for webpack, Rspack and Turbopack. It leaves the page as it is.

import {staleWarning} from './channel.js'
import {followPage} from './compilations.js'
import {replaceOutsidePaths} from './markers.js'

interface LoaderContext {
  readonly resourcePath: string
  readonly rootContext: string
  getOptions(): {turbopack?: boolean}
  addDependency(path: string): void
  addMissingDependency(path: string): void
  emitWarning(warning: Error): void
  callback(error: null, ...result: Array<unknown>): void
}

let hasWarned = false

export const raw = true

export default function loader(
  this: LoaderContext,
  ...input: Array<unknown>
): void {
  const {turbopack} = this.getOptions()

  followPage(this.resourcePath, (message) => {
    const {files, missing} = turbopack
      ? replaceOutsidePaths(this.rootContext, message, (error) => {
          if (!hasWarned) this.emitWarning(new Error(staleWarning(error)))
          hasWarned = true
        })
      : message

    for (const path of files) this.addDependency(path)
    for (const path of missing) this.addMissingDependency(path)
  })

  this.callback(null, ...input)
}
