// Run as a new process: times one import and the search for one config.

const [specifier, from, expected] = process.argv.slice(2)
const stopDir = expected.replace(/.[^/\\]+$/, '')
const begin = performance.now()
const api = await import(specifier)
let answer

if (specifier === 'vfile-seek') {
  answer = (await api.createConfigFinder({tool: 'tool'}).find(from)).data.config
} else if (specifier === 'lilconfig' && expected.endsWith('.yaml')) {
  // lilconfig has no YAML parser, so it gets the one that cosmiconfig uses.
  const {load} = await import('js-yaml')
  const explorer = api.lilconfig('tool', {
    loaders: {'.yaml': (_, text) => load(text)},
    searchPlaces: ['package.json', '.toolrc.json', '.toolrc.yaml'],
    stopDir
  })
  answer = (await explorer.search(from)).config
} else {
  answer = (await api[specifier]('tool', {stopDir}).search(from)).config
}

const time = performance.now() - begin
console.log(JSON.stringify({answer, time}))
