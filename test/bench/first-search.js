// Run as a new process: times one import and one look-up. It imports nothing
// else, as that would load modules on a contender's behalf.

const [specifier, cwd] = process.argv.slice(2)
const name = 'package.json'
const begin = performance.now()
const api = await import(specifier)
let answer

if (specifier === 'empathic/find') answer = api.up(name, {cwd})
else if (/^(?:vfile-seek$|vfile-find-up|file:)/.test(specifier)) {
  answer = (await api.findUp(name, cwd)).path
} else answer = api.findUpSync(name, {cwd})

const time = performance.now() - begin
console.log(JSON.stringify({answer, time}))
