// Wrappers that derive their types from those of the release 0.5.0. Never edit
// it: every later release has to compile and run it as it is.

import * as seek from 'vfile-seek'
import {createPluginFinder} from 'vfile-seek/plugin'
import type {Explanation} from 'vfile-seek/plugin'

function expect(condition: unknown): void {
  if (!condition) throw new Error('A result has changed')
}

const name = 'package.json'

type Page = NonNullable<seek.Options['file']>
type ForPage = Pick<seek.DownOptions, 'file'> & Pick<seek.IsIgnoredOptions, 'file'>
type Directories = NonNullable<Explanation['directories']>

interface PageOptions extends Omit<seek.Options, 'cache'> {
  file: Page
}

class Listing implements seek.DownOptions {
  depth = 0
  file: Page | undefined

  constructor(file?: Page) {
    this.file = file
  }
}

function nearest(test: seek.Test, options: PageOptions): Promise<Page | undefined> {
  return seek.findUp(test, options)
}

function forPage<Given extends object>(given: Given, file: Page): ForPage & Given {
  return {...given, file}
}

function directoriesOf({directories = []}: seek.Explanation): Directories {
  return directories
}

export function ofTool<Config>(given: Omit<seek.ConfigFinderOptions, 'parse'>): seek.ConfigFinder<Config> {
  return seek.createConfigFinder<Config>({...given, tool: 'x'})
}

async function main(): Promise<void> {
  const file = seek.findUpSync(name)!
  const forLoad: seek.LoadOptions = forPage({}, file)

  expect((await nearest(name, {file}))?.path === file.path)
  expect(seek.findDownSync(name, new Listing(file))?.path === file.path)
  expect(seek.findDownSync(name, new Listing())?.path === file.path)
  expect(seek.findDownSync(name, forPage({depth: 0}, file)))
  expect(seek.isIgnoredSync(name, forPage({ignore: name}, file)))
  expect(createPluginFinder({names: []}).loadSync(name, forLoad))

  // An explanation that a program makes itself needs no `directories`.
  expect(directoriesOf({files: [], missing: [], skipped: []}).length === 0)
  expect(directoriesOf(createPluginFinder({names: name}).explainSync()).length === 0)
}

main().then(() => console.log('done'))

export function wrong(file: Page): void {
  // @ts-expect-error: `file` is a VFile, not its path.
  seek.findUpSync(name, {file: file.path})
  // @ts-expect-error: a matcher is for no page.
  seek.createIgnoreMatcher({file})
}
