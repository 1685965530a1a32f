// Runs each test file in a process of its own, several at a time, on the build in `dist/`.
//
//   node test/run.js             all files
//   node test/run.js --quick     those that do not end in `.slow.test.js`, with few random cases
//   node test/run.js <word>...   those with one of the words in their path

import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {parseArgs} from 'node:util'

const {positionals: words, values} = parseArgs({
  allowPositionals: true,
  options: {quick: {type: 'boolean'}}
})
const timeoutMs = Number(process.env.TEST_TIMEOUT_MS ?? 180_000)
const runs = values.quick ? {RUNS: '5'} : {}
const root = fileURLToPath(new URL('.', import.meta.url))
const preload = new URL('support/progress.js', import.meta.url).href
const work = fs.mkdtempSync(path.join(os.tmpdir(), 'vfile-seek-run-'))
const isSlow = (file) => file.endsWith('.slow.test.js')

// The slow files go first, so that no core is idle at the end.
const files = findTests('')
  .filter((file) => !(values.quick && isSlow(file)))
  .filter((file) => words.length === 0 || words.some((w) => file.includes(w)))
  .sort((a, b) => isSlow(b) - isSlow(a))

// Each file gets its own temporary directory, made beforehand. So a search that
// goes up past its tree sees nothing that another file is changing. Some tests
// look at it under another user id.
fs.chmodSync(work, 0o755)
for (const index of files.keys()) fs.mkdirSync(path.join(work, String(index)))

const queue = files.entries()
const totals = {passed: 0, skipped: 0, failed: []}

await Promise.all(
  // Many tests wait for a watcher or a timer, so one more keeps the cores busy.
  Array.from({length: os.availableParallelism() + 1}, async () => {
    for (const [index, file] of queue) await runFile(file, index)
  })
)

fs.rmSync(work, {recursive: true})
console.log(
  `\n${totals.passed} passed and ${totals.skipped} skipped, in ${files.length} files`
)
if (files.length === 0) console.log('No test file matches')
for (const file of totals.failed) console.log('FAILED ' + file)
if (files.length === 0 || totals.failed.length > 0) process.exitCode = 1

function findTests(directory) {
  return fs
    .readdirSync(path.join(root, directory), {withFileTypes: true})
    .filter(({name}) => !['bench', 'package', 'sites'].includes(name))
    .flatMap((entry) => {
      const name = path.posix.join(directory, entry.name)
      if (entry.isDirectory()) return findTests(name)
      return name.endsWith('.test.js') ? name : []
    })
}

async function runFile(file, index) {
  const start = Date.now()
  const own = path.join(work, String(index))
  const temporary = {TEMP: own, TMPDIR: own}
  const progress = path.join(own, 'progress')
  const log = path.join(own, 'log')
  const descriptor = fs.openSync(log, 'a')
  fs.writeFileSync(progress, '(loading the file)')

  const child = spawn(
    process.execPath,
    ['--import', preload, path.join(root, file)],
    {
      env: {
        ...runs,
        ...process.env,
        ...temporary,
        TEST_PROGRESS_FILE: progress
      },
      stdio: ['ignore', descriptor, descriptor]
    }
  )

  // From outside, because a test in an endless loop cannot run a timer.
  const watchdog = setInterval(() => {
    const idleMs = Date.now() - fs.statSync(progress).mtimeMs
    if (idleMs > timeoutMs) child.kill('SIGKILL')
  }, 500)

  const [status] = await once(child, 'exit')
  clearInterval(watchdog)
  fs.closeSync(descriptor)

  const output = fs.readFileSync(log, 'utf8')
  const count = (label) => new RegExp(label + ': +(\\d+)').exec(output)?.[1]
  const seconds = ((Date.now() - start) / 1000).toFixed(1)
  totals.passed += Number(count('Passed') ?? 0)
  totals.skipped += Number(count('Skipped') ?? 0)

  if (status === 0 && count('Total')) {
    console.log(`ok ${file} (${count('Passed')} tests, ${seconds} s)`)
    for (const line of output.match(/skipped without .*/g) ?? []) {
      console.log('   ' + line)
    }
    return
  }

  totals.failed.push(file)
  console.log(`not ok ${file}\n${output}`)

  if (child.killed || !count('Total')) {
    const what = child.killed ? 'hangs' : 'did not finish'
    console.log(`This test ${what}: ${fs.readFileSync(progress, 'utf8')}`)
  }
}
