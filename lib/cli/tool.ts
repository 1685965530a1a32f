// `--tool`: the config that a finder picks.

import type {ConfigFinderOptions} from '../api/types/finder.js'
import {explainConfig} from './explain.js'
import type {Flags} from './flags.js'
import {hintAtModule} from './hints.js'

type FinderModule = typeof import('../api/config-finder.js')

export async function findConfigs(
  flags: Flags,
  start: string,
  options: ConfigFinderOptions
): Promise<Array<string>> {
  // Loaded here, so that the other flags need no dependency.
  const url = new URL('../../index.js', import.meta.url)
  const {createConfigFinder}: FinderModule = await import(url.href)
  const packageField = flags['package-field']
  const finder = createConfigFinder({
    ...options,
    packageField,
    tool: flags.tool
  })
  const explanation = finder.explainSync(start, {all: flags.all})

  if (flags.explain) explainConfig(explanation)
  else {
    explanation.skipped
      .filter(({reason}) => reason === 'execute')
      .forEach(hintAtModule)
  }

  const configs = flags.all
    ? finder.findAllSync(start)
    : [finder.findSync(start)]
  return configs.flatMap((config) => config?.path ?? [])
}
