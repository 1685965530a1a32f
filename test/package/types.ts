// What the compiler infers. It is compiled, and never run.

import {createConfigFinder} from 'vfile-seek'
import type {ConfigFinder, ConfigFinderOptions, DownOptions} from 'vfile-seek'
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
const all: PluginFinderOptions<Date> = {
  tool,
  report: true,
  parse: (file) => new Date(file.value),
  transform() {}
}
is<Date>()(configOf(createPluginFinder(all)), true)
export const down: DownOptions = {git: false, ignoreMatcher: undefined}
export const options: Parameters<typeof seek>[0] = {
  t: {tool, transform: (file) => file.value.length}
}

// With a declared type, `transform` still gets a value that is not checked yet.
is<{mode: 'a' | 'b'} | null>()(
  configOf(
    createPluginFinder<{mode: 'a' | 'b'} | null>({
      tool,
      async transform(file) {
        is<unknown>()(file.data.config, true)
        return {mode: 'a'}
      }
    })
  ),
  true
)
is<boolean>()(
  configOf(createConfigFinder({tool, transform: (file) => file.value === ''})),
  true
)

export function wrap<Config>(
  given: ConfigFinderOptions<Config>
): Array<ConfigFinder<Config>> {
  return [createConfigFinder(given), createPluginFinder(given)]
}

export function validating<Config>(
  check: (value: unknown) => Config
): ConfigFinder<Config> {
  return createPluginFinder<Config>({
    tool,
    transform: (file) => check(file.data.config)
  })
}

is<Date | undefined>()(
  configOf(
    createConfigFinder<Date | undefined>({tool, transform: () => new Date()})
  ),
  true
)

declare const untyped: ConfigFinderOptions
is<unknown>()(configOf(createConfigFinder(untyped)), true)

// @ts-expect-error: a loader is a function.
createConfigFinder({tool, loaders: {'.a': 1}})
// @ts-expect-error: the result has to be of the declared type.
createConfigFinder<Date>({tool, transform: () => 1})
// @ts-expect-error: so has what `parse` returns, without a `transform`.
createConfigFinder<Date>({tool, parse: () => 1})
// @ts-expect-error: there is no such option.
createConfigFinder({tool, parse: () => 1, transform: () => 2, other: true})
