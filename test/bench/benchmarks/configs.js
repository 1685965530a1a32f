import {execFileSync} from 'node:child_process'
import {mkdirSync} from 'node:fs'
import {dirname, join} from 'node:path'
import {setTimeout as sleep} from 'node:timers/promises'
import {fileURLToPath} from 'node:url'
import {cosmiconfig, defaultLoaders} from 'cosmiconfig'
import {createConfigFinder} from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import {withSubscriber} from '../subscriber.js'
import {tree} from '../../support/tree.js'
import * as tasks from '../tasks.js'
import {configsBaseline} from '../baselines.js'
import {FindUp} from '../node_modules/unified-engine/lib/find-up.js'
import {monorepo, names, site, wide} from '../trees.js'

/** The finder of unified-engine takes the paths of files. */
function byEngine(cwd, files) {
  const finder = new FindUp({
    create: (bytes, filePath) => ({filePath, config: JSON.parse(bytes)}),
    cwd,
    detect: true,
    names
  })
  const load = (file) =>
    new Promise((resolve, reject) => {
      finder.load(file, (error, found) =>
        error ? reject(error) : resolve(found.config)
      )
    })

  return Promise.all(files.map(load))
}

/** cosmiconfig takes directories. */
async function byCosmiconfig({files, root}) {
  const explorer = cosmiconfig('tool', {
    loaders: {'.yaml': defaultLoaders['.yaml'], '.yml': defaultLoaders['.yml']},
    searchPlaces: names,
    stopDir: root
  })
  const found = await Promise.all(
    files.map((file) => explorer.search(dirname(file)))
  )
  return found.map((each) => each.config)
}

export function configs() {
  const repository = monorepo()

  return {
    title: '10,000 files in 1,000 directories, configs with 8 names',
    rounds: 21,
    contenders: {
      baseline: () => configsBaseline(repository),
      'from VFiles': () => tasks.configsOfVFiles(repository),
      'from directories': () => tasks.configsOfDirectories(repository),
      'from paths': () => tasks.configsOfPaths(repository),
      'unified-engine': () => byEngine(repository.root, repository.files),
      cosmiconfig: () => byCosmiconfig(repository)
    },
    targets: [
      ['from VFiles', 'unified-engine', 2.5],
      ['from VFiles', 'cosmiconfig'],
      ['from VFiles', 'baseline'],
      ['from directories', 'unified-engine', 1.2],
      ['from paths', 'unified-engine']
    ]
  }
}

export async function pluginFinder() {
  const {root, vfiles} = site()
  mkdirSync(join(root, '.git'))
  // A plugin finder does not trust timestamps that are under 3 seconds old.
  await sleep(3100)

  const inTurn = (createFind) => async () => {
    const find = createFind()
    const configs = []
    for (const file of vfiles) configs.push(await find(file))
    return configs
  }

  const byFinder = (create, options) =>
    inTurn(() => {
      const finder = create({tool: 'tool', ...options})
      return async (file) => (await finder.find(file)).data.config
    })

  const byExplorer = inTurn(() => {
    const explorer = cosmiconfig('tool', {stopDir: root})
    return async (file) => (await explorer.search(file.dirname)).config
  })

  return {
    title: '2,000 files in 200 directories, in turn, a YAML config 4 levels up',
    rounds: 11,
    contenders: {
      'plugin finder': byFinder(createPluginFinder),
      'execute, boundary': byFinder(createPluginFinder, {
        execute: true,
        boundary: '.git'
      }),
      'a subscriber': withSubscriber(byFinder(createPluginFinder)),
      'config finder': byFinder(createConfigFinder),
      cosmiconfig: byExplorer
    },
    targets: [
      ['plugin finder', 'cosmiconfig', 0.4],
      ['execute, boundary', 'cosmiconfig'],
      ['a subscriber', 'cosmiconfig'],
      ['a subscriber', 'plugin finder', 0.8],
      ['config finder', 'cosmiconfig']
    ]
  }
}

export function configInLargeDirectory() {
  const {start} = wide()

  return {
    title: 'one config with 8 names, from a directory of 20,000 entries',
    rounds: 101,
    calls: 10,
    contenders: {
      finder: async () => [
        (await createConfigFinder({names}).find(start)).data.config
      ],
      'unified-engine': () => byEngine(start, ['file-0.md'])
    },
    targets: [['finder', 'unified-engine']]
  }
}

export function invalidate() {
  const repository = monorepo()
  const {vfiles} = repository

  function fill() {
    const finder = createConfigFinder({names})
    for (const file of vfiles) finder.findSync(file)
    return finder
  }

  function report() {
    const finder = fill()
    const begin = performance.now()
    const answer = tasks.invalidate(repository, finder)
    return {answer, time: performance.now() - begin}
  }

  return {
    title: '2,000 changes reported to a warm finder, then a search',
    rounds: 31,
    contenders: {
      invalidate: report,
      'a new finder': () => fill().findSync(vfiles[0]).data.config
    },
    targets: [['invalidate', 'a new finder', 1]]
  }
}

export const startJson = () => start('.toolrc.json', '{"width": 80}')
export const startYaml = () => start('.toolrc.yaml', 'width: 80')

function start(name, content) {
  const at = tree({[name]: content, 'package.json': '{}', 'docs/guide/': ''})
  const script = fileURLToPath(new URL('../first-config.js', import.meta.url))
  const first = (specifier) => () =>
    JSON.parse(
      execFileSync(process.execPath, [
        script,
        specifier,
        at('docs/guide'),
        at(name)
      ])
    )

  return {
    title: `new process: import, and load a ${name} two levels up`,
    rounds: 31,
    contenders: {
      finder: first('vfile-seek'),
      cosmiconfig: first('cosmiconfig'),
      lilconfig: first('lilconfig')
    },
    targets: [
      ['finder', 'cosmiconfig', name.endsWith('.json') ? 1.1 : undefined],
      ['finder', 'lilconfig']
    ]
  }
}
