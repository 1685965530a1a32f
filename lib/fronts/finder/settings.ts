// From the options of a finder to checked settings.

import {resolve} from '../../disk/paths.js'
import {
  invalid,
  isNil,
  toMaxSize,
  toNames,
  toOptions,
  toPath
} from '../arguments.js'
import {parseField, parseJson} from '../../config/load.js'
import type {Parse} from '../../config/load.js'
import type {StopTest} from '../types.js'

export interface Settings {
  /** With a `packageField`, these end in `package.json`. */
  names: ReadonlyArray<string>
  parse: Parse
  parsePackage: Parse | undefined
  cwd: string | undefined
  /** Not resolved: its base may be the `cwd` of each start VFile. */
  stopAt: StopTest | string | undefined
  boundary: ReadonlyArray<string>
  maxSize: number
}

export function toSettings(given: unknown): Settings {
  const options = toOptions(given)
  const {cwd, packageField: field, stopAt} = options
  const parse = options.parse ?? parseJson
  let names = toNames('names', options.names)
  let parsePackage: Parse | undefined

  if (typeof field === 'string' && field !== '') {
    names = [...names.filter((name) => name !== 'package.json'), 'package.json']
    parsePackage = parseField(field)
  } else if (!isNil(field)) {
    throw invalid('packageField', 'the name of a field', field)
  } else if (names.length === 0) {
    throw invalid(
      'names',
      'one name or more, without `packageField`',
      options.names
    )
  }

  if (typeof parse !== 'function') throw invalid('parse', 'a function', parse)

  return {
    names,
    parse: parse as Parse,
    parsePackage,
    cwd: isNil(cwd) ? undefined : resolve('', toPath('cwd', cwd)),
    stopAt:
      isNil(stopAt) || typeof stopAt === 'function'
        ? ((stopAt ?? undefined) as StopTest | undefined)
        : toPath('stopAt', stopAt),
    boundary: toNames('boundary', options.boundary),
    maxSize: toMaxSize(options.maxSize)
  }
}
