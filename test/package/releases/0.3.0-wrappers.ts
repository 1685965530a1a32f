// Wrappers that derive their types from those of the release 0.3.0. Never edit
// it: every later release has to compile and run it as it is.

import type {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import {closesdir} from 'vfile-seek/ancesdir'
import plugin, {createPluginFinder} from 'vfile-seek/plugin'
import type {PluginFinderOptions} from 'vfile-seek/plugin'
import * as strings from 'vfile-seek/string'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

interface Manifest {
  name: string
}

const names = 'package.json'
const parse = (file: VFile): Manifest => JSON.parse(String(file))

type WithoutParse = Omit<seek.ConfigFinderOptions, 'parse'>
type ForPlugin = Omit<PluginFinderOptions, 'parse' | 'tool'>
type Picked = Pick<seek.ConfigFinderOptions, 'cwd' | 'names' | 'stopAt'>
type Given = Parameters<typeof seek.createConfigFinder>[0]

interface Extended extends WithoutParse {
  verbose?: boolean
}

function generic<Config>(
  given: WithoutParse,
  forPlugin: ForPlugin,
  own: seek.ConfigFinderOptions<Config>,
  ownParse: (file: VFile) => Config
): Array<seek.ConfigFinder<Config>> {
  const {parse: _, ...rest} = own
  const options: seek.ConfigFinderOptions<Config> = {...given, parse: ownParse}

  return [
    seek.createConfigFinder<Config>({...given, tool: 'x', packageField: 'name'}),
    seek.createConfigFinder<Config>(given),
    seek.createConfigFinder<Config>({...given, parse: ownParse}),
    seek.createConfigFinder({...given, parse: ownParse}),
    seek.createConfigFinder({...own, ...given}),
    seek.createConfigFinder({...rest, parse: ownParse}),
    seek.createConfigFinder(options),
    createPluginFinder<Config>({...forPlugin, names}),
    createPluginFinder({...forPlugin, parse: ownParse}, undefined)
  ]
}

function concrete(
  given: Extended,
  picked: Picked,
  partial: Partial<Readonly<WithoutParse>>
): Array<string | undefined> {
  const options: PluginFinderOptions<Manifest> = {...given, parse, report: true}
  const inferred = seek.createConfigFinder({...given, parse})
  const inline = createPluginFinder({
    ...given,
    parse: (file) => parse(file)
  })

  return [
    inferred.findSync()?.data.config.name,
    inline.findSync()?.data.config.name,
    createPluginFinder(options).findSync()?.data.config.name,
    seek.createConfigFinder<Manifest>(given).findSync()?.data.config.name,
    seek.createConfigFinder<Manifest>(partial).findSync()?.data.config.name,
    seek.createConfigFinder({...picked, parse}).findSync()?.data.config.name,
    seek
      .createConfigFinder({...given, transform: parse})
      .findSync()?.data.config.name
  ]
}

export function literals(given: Picked): Array<seek.ConfigFinder<{mode: 'a' | 'b'}>> {
  type Config = {mode: 'a' | 'b'}

  return [
    seek.createConfigFinder<Config>({...given, transform: (file) => ({mode: file.value ? 'a' : 'b'})}),
    createPluginFinder<Config>({...given, transform: async () => ({mode: 'a'})})
  ]
}

function forward(...given: Parameters<typeof createPluginFinder>) {
  return createPluginFinder(...given)
}

function withDefaults(given: Given): ReturnType<typeof seek.createConfigFinder> {
  return seek.createConfigFinder({maxSize: 1e6, ...given})
}

async function main(): Promise<void> {
  const given = {names}
  const own = {names, parse}

  expect(generic(given, given, own, parse).every((each) => each.findSync()))
  expect(concrete(given, given, given).every((name) => name === 'consumer'))
  expect(forward(given).findSync() && withDefaults(given).findSync())

  const finder: Pick<seek.ExplainingConfigFinder, 'explain' | 'load'> =
    forward(given)
  const load: Parameters<typeof finder.load> = [names]
  expect((await finder.load(...load)) && (await finder.explain()).files[0])

  const forPlugin: Parameters<typeof plugin> = [{a: {...given}}]
  expect(plugin(...forPlugin))

  const up: Omit<seek.Options, 'from'> = {type: 'file'}
  const down: Omit<seek.DownOptionsWithMatcher, 'depth' | 'from'> = {}
  const ignored: Pick<seek.IsIgnoredOptions, 'cwd' | 'ignore'> = {ignore: names}
  const matcher: Omit<seek.IgnoreMatcherOptions, 'ignore'> = {git: false}
  const forSync: Parameters<typeof seek.findUpAllSync> = [names, up]
  expect(await seek.findUp(names, {...up, from: '.'}))
  expect(seek.findUpAllSync(...forSync).length > 0)
  expect(await seek.findDown(names, {...up, ...down, depth: 0}))
  expect(seek.isIgnoredSync(names, {...ignored}))
  expect(seek.createIgnoreMatcher({...matcher, ...ignored}).ignoresSync(names))

  const forStrings: Omit<strings.Options, 'cwd'> = {limit: 1}
  const forClosest: Parameters<typeof closesdir> = []
  expect(strings.findUpMultipleSync(names, {...forStrings, cwd: '.'})[0])
  expect(closesdir(...forClosest))
}

main().then(() => console.log('done'))
