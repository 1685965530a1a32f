// Validating the options of a finder.

import type {Loaders} from '../../config/loaders.js'
import {defaultNames, moduleNames} from '../../config/names.js'
import type {Settings} from '../../config/settings.js'
import {isBasename, resolve} from '../../fs/paths.js'
import {isRecord} from '../../objects.js'
import {
  invalid,
  isNil,
  toBoolean,
  toMaxSize,
  toNames,
  toOptions,
  toPath
} from './arguments.js'

export function toSettings(given: unknown): Settings {
  const options = toOptions(given)
  const {cwd, stopAt} = options
  const tool = toTool(options.tool)
  const execute = toBoolean('execute', options.execute) ?? false
  const packageField = toField('packageField', options.packageField) ?? tool
  const loaders = toLoaders(options.loaders)
  const hasDefaults = tool !== undefined && isNil(options.names)
  let names = toNames(
    'names',
    hasDefaults ? defaultNames(tool, execute, loaders) : options.names
  )

  if (!packageField && isNil(options.names)) {
    const expected = 'one name or more, without `tool` or `packageField`'
    throw invalid('names', expected, options.names)
  }

  if (packageField && !hasDefaults) {
    names = [...names.filter((name) => name !== 'package.json'), 'package.json']
  }

  const parse = toFunction('parse', options.parse)

  if (parse && !isNil(options.loaders)) {
    throw invalid('loaders', 'left out when `parse` is given', options.loaders)
  }

  return {
    names,
    skippedNames: hasDefaults && !execute ? moduleNames(tool) : [],
    packageField,
    rootField: toField('rootField', options.rootField),
    parse,
    loaders,
    transform: toFunction('transform', options.transform),
    execute,
    maxSize: toMaxSize(options.maxSize),
    cwd: isNil(cwd) ? undefined : resolve('', toPath('cwd', cwd)),
    stopAt:
      isNil(stopAt) || typeof stopAt === 'function'
        ? ((stopAt ?? undefined) as Settings['stopAt'])
        : toPath('stopAt', stopAt),
    boundary: toNames('boundary', options.boundary)
  }
}

function toTool(value: unknown): string | undefined {
  if (isNil(value)) return undefined
  const isValid = typeof value === 'string' && /^[^./\\][^/\\]*$/.test(value)
  if (isValid && !value.includes('\0')) return value
  throw invalid(
    'tool',
    "a name such as `'spell'`, with no slash or leading dot",
    value
  )
}

function toLoaders(value: unknown): Loaders {
  if (isNil(value)) return {}
  if (!isRecord(value)) {
    throw invalid('loaders', 'an object of functions', value)
  }

  const entries = Object.entries(value).map(([key, loader]) => {
    if (!isBasename(key) || key.includes('\0')) {
      throw invalid(
        'loaders',
        'keyed by extensions, file names or `noExt`',
        key
      )
    }

    return [key, toFunction(`loaders['${key}']`, loader)]
  })

  return Object.fromEntries(entries.filter(([, loader]) => loader))
}

function toField(name: string, value: unknown): string | undefined {
  if (isNil(value)) return undefined
  if (typeof value === 'string' && value !== '') return value
  throw invalid(name, 'the name of a field', value)
}

function toFunction(name: string, value: unknown): Settings['parse'] {
  if (isNil(value)) return undefined
  if (typeof value === 'function') return value as Settings['parse']
  throw invalid(name, 'a function', value)
}
