// A program written against the release 0.3.0. Never edit it: every later
// release has to compile and run it as it is. It uses what that release added;
// the programs of the earlier releases cover the rest. No host is installed.

import * as seek from 'vfile-seek'
import forDocusaurus from 'vfile-seek/docusaurus'
import forEsbuild from 'vfile-seek/esbuild'
import forNext from 'vfile-seek/next'
import * as plugin from 'vfile-seek/plugin'
import forVite from 'vfile-seek/vite'
import forWebpack from 'vfile-seek/webpack'
import type {Options as WebpackOptions} from 'vfile-seek/webpack'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

async function main(): Promise<void> {
  const name = 'package.json'

  const options: Required<seek.IgnoreMatcherOptions> = {
    boundary: '.git',
    cwd: '.',
    git: true,
    ignore: 'PACKAGE.json',
    ignoreCase: true,
    ignoreFiles: ['.remarkignore'],
    ignorePath: [],
    nearest: true,
    stopAt: '.'
  }
  const matcher: seek.IgnoreMatcher = seek.createIgnoreMatcher(options)
  const explanation: seek.IgnoreExplanation = await matcher.explain(name)
  expect(explanation.ignored && explanation.rule === 'PACKAGE.json')
  expect((await matcher.ignores(name)) && matcher.ignoresSync(name))
  expect(!matcher.explainSync('a.md').ignored)

  const down: seek.DownOptionsWithMatcher = {ignoreMatcher: matcher}
  expect(!seek.findDownSync(name, down))
  expect(!(await seek.findDown(name, {ignoreMatcher: matcher})))

  const transforming: seek.TransformingFinderOptions<number> = {
    names: name,
    transform: (file) => file.path.length
  }
  const size: number | undefined = seek
    .createConfigFinder(transforming)
    .findSync()?.data.config
  expect(typeof size === 'number')

  const finder = plugin.createPluginFinder<number>({
    names: name,
    report: true,
    transform: async () => 1
  })
  expect((await finder.find())?.data.config === 1)

  const forPages: Required<WebpackOptions> = {test: /\.md$/}
  expect(forWebpack(forPages).apply)
  expect(forVite().name && forDocusaurus().name)
  expect(forEsbuild({name: 'mdx', setup() {}}).name === 'mdx')
  expect(forNext({pageExtensions: ['mdx']}).pageExtensions[0] === 'mdx')
}

main().then(() => console.log('done'))
