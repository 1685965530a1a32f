// `--tool`: the config that a finder picks.

import type {ConfigFinderOptions} from '../api/finder/types.js'
import {explainConfig} from './explain.js'
import type {Flags} from './flags.js'

type FinderModule = typeof import('../api/finder/index.js')

export async function findConfigs(
  flags: Flags,
  start: string,
  options: ConfigFinderOptions
): Promise<Array<string>> {
  // Loaded here, so that the other flags need no dependency.
  const url = new URL('../../index.js', import.meta.url)
  const {createConfigFinder}: FinderModule = await import(url.href)
  const finder = createConfigFinder({...options, tool: flags.tool})

  if (flags.explain) explainConfig(finder.explainSync(start, {all: flags.all}))
  const configs = flags.all
    ? finder.findAllSync(start)
    : [finder.findSync(start)]
  return configs.flatMap((config) => config?.path ?? [])
}
