// Wrappers that derive their types from those of the release 0.4.0. Never edit
// it: every later release has to compile and run it as it is.

import * as seek from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import type {PluginFinderOptions} from 'vfile-seek/plugin'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

const names = 'package.json'

type Transform<Config> = NonNullable<
  seek.ConfigFinderOptions<Config>['transform']
>
type WithoutFunctions = Omit<PluginFinderOptions, 'parse' | 'transform'>
type Functions<Config, Parsed> = Pick<
  seek.ConfigFinderOptions<Config, Parsed>,
  'loaders' | 'parse' | 'transform'
>

interface Extended extends seek.ConfigFinderOptions<number> {
  transform?: (file: seek.ConfigFile) => number
}

class Settings implements seek.ConfigFinderOptions<number> {
  names = names

  transform(file: seek.ConfigFile): number {
    return file.value.length
  }
}

function generic<Config, Parsed>(
  given: WithoutFunctions,
  functions: Functions<Config, Parsed>,
  transform: (file: seek.ConfigFile) => Promise<Config>
): Array<seek.ConfigFinder<Config>> {
  const options: seek.ConfigFinderOptions<Config> = {...given, transform}
  const wrapped: Transform<Config> = (...each: Parameters<Transform<Config>>) =>
    functions.transform?.(...each)

  return [
    seek.createConfigFinder({...given, ...functions}),
    seek.createConfigFinder<Config, Parsed>({...given, ...functions}),
    seek.createConfigFinder(options),
    createPluginFinder<Config>({...options, transform: wrapped}),
    createPluginFinder({...given, transform})
  ]
}

function sizes(
  given: Omit<seek.ConfigFinderOptions<number, string>, 'parse'>,
  extended: Extended
): Array<number | undefined> {
  const finders = [
    seek.createConfigFinder(given),
    seek.createConfigFinder({...given, parse: (file) => file.value.length}),
    seek.createConfigFinder({...extended}),
    seek.createConfigFinder(new Settings())
  ]
  return finders.map((finder) => finder.findSync()?.data.config)
}

export function widen<Config>(
  own: seek.ConfigFinderOptions<Config>,
  narrow: PluginFinderOptions<1, string>,
  given: seek.ConfigFinderOptions,
  file: seek.ConfigFile
): Array<seek.ConfigFinderOptions> {
  const wider: seek.ConfigFinderOptions<number, unknown> = narrow
  const result = given.transform?.(file)
  return result ? [own, narrow, wider] : [{...own}, {...narrow}, {transform: () => result}]
}

declare function define<Config>(options: seek.ConfigFinderOptions<Config>): seek.ConfigFinderOptions<Config>

export function contextual(): Array<seek.ConfigFinderOptions<[number, 'a']>> {
  const defined = define({transform: (file) => ({size: file.value.length})})
  const size = seek.createConfigFinder(defined).findSync()!.data.config.size
  return [{transform: () => [size, 'a']}, {transform: async () => [1, 'a']}]
}

export function inferred(transform?: (file: seek.ConfigFile) => any): Array<seek.ConfigFinder<{mode: 'a' | 'b'}>> {
  const frozen = seek.createConfigFinder({names, transform: (file) => file && Object.freeze({mode: 'a'})})
  const promised = createPluginFinder({names, transform: (_file) => Promise.resolve(Object.freeze({mode: 'a'}))})
  const optional = seek.createConfigFinder({names, parse: (file) => file.value, transform})
  return [frozen, promised, optional]
}

async function main(): Promise<void> {
  const transform = (file: seek.ConfigFile) => file.value.length
  const loaders: Functions<number, string>['loaders'] = {'.a': (_, text) => text}
  const finders = generic<number, string>(
    {names},
    {loaders, transform},
    async (file) => transform(file)
  )
  for (const finder of finders) expect((await finder.find())?.data.config)
  expect(sizes({names, transform}, {names, transform}).every(Boolean))

  const file = seek.findUpSync(names)!
  const dependency: Parameters<typeof seek.addDependency> = [file, names]
  const forPage: Pick<seek.LoadOptions, 'file'> = {file}
  const down: Omit<seek.DownOptions, 'ignoreMatcher'> = {git: true}
  expect(seek.addDependency(...dependency) === undefined)
  expect(createPluginFinder({names: []}).loadSync(names, {...forPage}))
  expect(seek.findDownSync(names, {...down, depth: 0}))
}

main().then(() => console.log('done'))

export function wrong(given: seek.ConfigFinderOptions<number>): void {
  // @ts-expect-error: `transform` has to return the declared type.
  seek.createConfigFinder<Date>({names, transform: () => 1})
  // @ts-expect-error: so does one from other options.
  seek.createConfigFinder<Date>({names, transform: given.transform})
}
