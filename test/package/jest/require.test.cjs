jest.mock('node:fs', () => require('memfs').fs)

const {vol} = require('memfs')
const ancesdir = require('vfile-seek/ancesdir')
const {findDown, findUp, findUpSync} = require('vfile-seek/string')

test('an empty disk holds nothing', () => {
  expect(findUpSync('package.json')).toBeUndefined()
})

test('what is put on it is found', async () => {
  vol.fromJSON({'/a/package.json': '', '/a/b/c/d': ''})
  expect(await findUp('package.json', {cwd: '/a/b'})).toBe('/a/package.json')
  expect(await findDown('d', {cwd: '/a', depth: 2})).toBe('/a/b/c/d')
  expect(ancesdir.default('/a/b/c')).toBe('/a')
})

test('an export can be spied on', () => {
  jest.spyOn(ancesdir, 'default').mockReturnValue('/spy')
  expect(ancesdir.default()).toBe('/spy')
})
