// What the compiler infers. It is compiled, and never run.

import type {VFile} from 'vfile'
import {createConfigFinder, findDownAll} from 'vfile-seek'
import type {
  ConfigFile,
  ConfigFinder,
  ConfigFinderOptions,
  DownOptions,
  TransformingFinderOptions
} from 'vfile-seek'
import seek, {createPluginFinder} from 'vfile-seek/plugin'
import type {PluginFinderOptions} from 'vfile-seek/plugin'

type Equal<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2
    ? true
    : false

/** `is<Type>()(value, true)` only compiles if the value has exactly that type. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  same: Equal<Actual, Expected>
) => void
declare function configOf<Config>(finder: ConfigFinder<Config>): Config
declare const plain: NonNullable<
  Awaited<ReturnType<typeof findDownAll>>[number]
>

const tool = 't'

is<unknown>()(configOf(createConfigFinder({tool})), true)
is<number>()(
  configOf(createConfigFinder({tool, transform: async () => 1 + 1})),
  true
)
is<Array<string>>()(
  configOf(createConfigFinder({tool, parse: (file) => file.value.split(' ')})),
  true
)

// A `transform` that returns nothing keeps the parsed value.
is<unknown>()(configOf(createConfigFinder({tool, transform() {}})), true)
is<unknown>()(
  configOf(
    createPluginFinder({
      tool,
      async transform(file) {
        file.fail('no')
      }
    })
  ),
  true
)
is<Date>()(configOf(createConfigFinder<Date>({tool, transform() {}})), true)
export const declared: ConfigFinder<Date> = createConfigFinder({
  tool,
  transform() {}
})

const both = createPluginFinder({
  tool,
  report: true,
  async parse(file) {
    is<string>()(file.value, true)
    return file.value ? file.value.length : undefined
  },
  transform(file) {
    is<number>()(file.data.config, true)
    return String(file.data.config)
  }
})
is<string>()(configOf(both), true)
is<number>()(
  configOf(
    createConfigFinder({
      tool,
      parse: (file) => file.value.length,
      transform() {}
    })
  ),
  true
)
is<Date | number>()(
  configOf(
    createConfigFinder({
      tool,
      parse: (file) => file.value.length,
      transform: (file) => (file.value ? new Date() : undefined)
    })
  ),
  true
)
is<Date>()(
  configOf(
    createConfigFinder<Date>({
      tool,
      parse: () => 1,
      transform: () => new Date()
    })
  ),
  true
)

// The obvious name has every option.
const all: PluginFinderOptions<Date, string> = {
  tool,
  report: true,
  parse: (file) => file.value,
  transform: () => new Date()
}
is<Date>()(configOf(createPluginFinder(all)), true)
export const down: DownOptions = {git: false, ignoreMatcher: undefined}
export const options: Parameters<typeof seek>[0] = {
  t: {tool, transform: (file) => file.value.length}
}

type Given = Parameters<typeof createConfigFinder>[0]
interface Extended extends Given {
  own?: boolean
}

export function wrap(
  given: Extended,
  forPlugin: Parameters<typeof createPluginFinder>[0],
  file: ConfigFile
): unknown {
  return [
    given.transform?.(file),
    given.loaders,
    forPlugin.report,
    createConfigFinder(given)
  ]
}

// These compile against 0.3.
export function generic<Config>(
  given: ConfigFinderOptions<Config>,
  either: ConfigFinderOptions<Config> | TransformingFinderOptions<Config>
): Array<ConfigFinder<Config>> {
  given.parse?.(plain)
  return [
    createConfigFinder(given),
    createConfigFinder(either),
    createPluginFinder(given)
  ]
}

export const loaded: Array<Promise<ConfigFile<string> | undefined>> = ['a'].map(
  both.load
)

// What the upgrade notes advise for a `parse` that takes `file.value` for bytes.
createConfigFinder({
  tool,
  parse: (file: VFile) => file.value instanceof Uint8Array
})
createConfigFinder({tool, parse: (file: VFile) => file.value as Uint8Array})

declare const untyped: ConfigFinderOptions
is<unknown>()(configOf(createConfigFinder(untyped)), true)

// @ts-expect-error: a loader is a function.
createConfigFinder({tool, loaders: {'.a': 1}})
// @ts-expect-error: the result has to be of the declared type.
createConfigFinder<Date>({tool, transform: () => 1})
// @ts-expect-error: there is no such option.
createConfigFinder({tool, parse: () => 1, transform: () => 2, other: true})
