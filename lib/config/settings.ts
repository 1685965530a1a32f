import type {VFile} from 'vfile'
import type {StopTest} from '../walk/options.js'

/** The options of a finder, checked. */
export interface Settings {
  /** With a `packageField`, these end in `package.json`. */
  names: ReadonlyArray<string>
  packageField: string | undefined
  rootField: string | undefined
  parse: ((file: VFile) => unknown) | undefined
  execute: boolean
  maxSize: number
  cwd: string | undefined
  /** Not resolved: its base may be the `cwd` of each start VFile. */
  stopAt: StopTest | string | undefined
  boundary: ReadonlyArray<string>
}
