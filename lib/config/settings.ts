import type {VFile} from 'vfile'
import type {StopTest} from '../search/options.js'
import type {Loaders} from './loaders.js'

/** The options of a finder, validated and with defaults. */
export interface Settings {
  /** In order of priority. With a `packageField`, these include `package.json`. */
  readonly names: ReadonlyArray<string>
  /** The default names that are left out of `names`, because `execute` is off. */
  readonly skippedNames: ReadonlyArray<string>
  readonly packageField: string | undefined
  readonly rootField: string | undefined
  readonly parse: ((file: VFile) => unknown) | undefined
  /** By extension, file name or `noExt`. */
  readonly loaders: Loaders
  readonly transform: ((file: VFile) => unknown) | undefined
  readonly execute: boolean
  readonly maxSize: number
  readonly cwd: string | undefined
  /** A path is not resolved yet, because its base may be the `cwd` of a start VFile. */
  readonly stopAt: StopTest | string | undefined
  readonly boundary: ReadonlyArray<string>
}
