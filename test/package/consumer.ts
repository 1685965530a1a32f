// Compiled against the installed package; never run.

import {unified} from 'unified'
import type {VFile} from 'vfile'
import * as seek from 'vfile-seek'
import ancesdir, {closesdir} from 'vfile-seek/ancesdir'
import plugin, {createPluginFinder} from 'vfile-seek/plugin'
import type {Found} from 'vfile-seek/plugin'
import * as strings from 'vfile-seek/string'
import type {FindDownOptions, Match, Options} from 'vfile-seek/string'

declare module 'vfile' {
  interface DataMap {
    tool: Found<{width: number}>
  }
}

/** Takes only a value of just that type: not a narrower one, nor `any`. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: (<T>() => T extends Actual ? 1 : 2) extends <
    T
  >() => T extends Expected ? 1 : 2
    ? []
    : [never]
) => undefined

declare const file: VFile
const cache = seek.createCache({max: 10})

is<Promise<VFile | undefined>>()(seek.findUp('a'))
is<Promise<VFile | undefined>>()(seek.findDown(/a/, new URL('file:///')))
is<Promise<Array<VFile>>>()(seek.findUpAll(['a', /b/], file))
is<Promise<Array<VFile>>>()(seek.findDownAll('a', {from: file, cache}))
is<VFile | undefined>()(seek.findUpSync(() => seek.INCLUDE | seek.EXIT))
is<Array<VFile>>()(seek.findDownAllSync((each) => ({skip: each.stem === 'a'})))
is<undefined>()(seek.one('a', (_, found) => is<VFile | undefined>()(found)))
is<undefined>()(
  seek.all('a', '.', (_, found) => is<Array<VFile> | undefined>()(found))
)
is<Array<VFile>>()(
  seek.findDownAllSync((_, entry) => entry.isFile(), ['a', file])
)
seek.findDown('a', {from: ['a'], ignore: 'b', ignoreFiles: ['c'], prune: false})
seek.findUp(async (each) => is<VFile>()(each))

const finder = seek.createConfigFinder({
  names: ['.toolrc'],
  parse: async (each) => (each.value ? {width: 1} : undefined)
})
is<number | undefined>()(finder.findSync(file)?.data.config.width)
is<string | undefined>()(finder.findAllSync().at(0)?.value)
is<unknown>()(seek.createConfigFinder({names: 'a'}).findSync()?.data.config)

const own = createPluginFinder<{width: number}>(
  {tool: 'a', execute: true, rootField: 'root'},
  undefined
)
is<number | undefined>()(own.loadSync('a')?.data.config.width)
is<Promise<seek.ConfigFile<{width: number}> | undefined>>()(own.load('a'))

is<Promise<seek.Explanation>>()(own.explain(file, {all: true}))
is<'execute' | 'owner' | 'shadowed' | undefined>()(
  finder.explainSync().skipped.at(0)?.reason
)
is<Promise<boolean>>()(seek.isIgnored(file, {ignoreFiles: '.gitignore', cache}))
is<boolean>()(seek.isIgnoredSync('a'))
seek.findDown('a', {followSymlinks: true})
createPluginFinder({tool: 'a', report: true})

unified().use(plugin)
unified().use(plugin, {tool: false})
unified().use(plugin, {tool: finder, other: {names: ['a'], packageField: 'b'}})
unified().use([[plugin, {tool: {names: ['a']}}]])
is<number | undefined>()(file.data.tool?.value.width)

const options: Options = {cwd: '.', stopAt: (path) => path === '/', cache}
const down: FindDownOptions = {depth: 2, strategy: 'depth'}
const matcher = (path: string): Match => path || strings.findUpStop
is<Promise<string | undefined>>()(strings.findUp(matcher, options))
is<Promise<string | undefined>>()(
  strings.findUp(async (path) => (await strings.pathExists(path)) && path)
)
is<Array<string>>()(strings.findUpMultipleSync(['a', 'b']))
is<string | undefined>()(strings.findDownSync('a', down))
is<boolean>()(strings.hasPathSync(['a', 'b']))
is<string>()(ancesdir('/a', 'b'))
is<string>()(closesdir({force: true}))

// @ts-expect-error: `is` tells types apart.
is<VFile>()(seek.findUpSync('a'))
// @ts-expect-error: not a test.
seek.findUp(1)
// @ts-expect-error: one start going up.
seek.findUp('a', ['b'])
// @ts-expect-error: not a type.
seek.findUp('a', {type: 'link'})
// @ts-expect-error: a sync matcher gives no promise.
strings.findUpSync(async () => 'a')
// @ts-expect-error: `names` are strings.
unified().use(plugin, {tool: {names: 1}})
