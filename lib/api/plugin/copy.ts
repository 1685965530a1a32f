import {VFile} from 'vfile'
import {isPlainObject} from '../../match/objects.js'
import type {ConfigFile} from '../finder/types.js'

type Fields = Record<string, unknown>

export function copyConfig(config: ConfigFile): ConfigFile {
  const {data, messages} = config
  const file = new VFile({...config, data: copy(data), messages: [...messages]})
  return file as ConfigFile
}

/**
 * Copy the plain objects and arrays in a value, each once and without
 * recursion: they may be shared, form a circle, or be nested without bound.
 */
export function copy<Value>(value: Value): Value {
  const copies = new Map<unknown, Fields>()
  const result = shallow(value)

  for (const each of copies.values()) {
    for (const key of Object.keys(each)) each[key] = shallow(each[key])
  }

  return result as Value

  function shallow(original: unknown): unknown {
    if (typeof original !== 'object' || !original) return original
    const twin = copies.get(original) ?? toTwin(original)
    if (twin) copies.set(original, twin as Fields)
    return twin ?? original
  }
}

function toTwin(original: object): object | undefined {
  if (Array.isArray(original)) return original.slice()
  if (!isPlainObject(original)) return undefined
  return Object.setPrototypeOf({...original}, Object.getPrototypeOf(original))
}
