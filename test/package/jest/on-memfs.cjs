// What the root entry has to do on a mocked disk, however it was loaded.

module.exports = function (seek, vol, extensions = ['.cjs', '.js']) {
  test('an empty disk holds nothing', () => {
    expect(seek.findUpSync('package.json')).toBeUndefined()
  })

  test('what is put on it is found and read', async () => {
    vol.fromJSON({'/a/.toolrc': '{"width": 80}', '/a/b/c.md': '# c'})
    vol.fromJSON({'/a/.gitignore': 'd.md', '/a/d.md': ''})
    const options = {from: '/a', ignoreFiles: '.gitignore', read: true}
    const files = await seek.findDownAll('.md', options)
    const finder = seek.createConfigFinder({names: '.toolrc'})
    expect(files.map(String)).toEqual(['# c'])
    expect((await finder.find(files[0])).data.config).toEqual({width: 80})
  })

  test('the parsers load', () => {
    vol.fromJSON({'/a.jsonc': '1 // note', '/a.yml': '2 # note'})
    const finder = seek.createConfigFinder({tool: 'a'})
    expect(finder.loadSync('/a.jsonc').data.config).toBe(1)
    expect(finder.loadSync('/a.yml').data.config).toBe(2)
  })

  test('a module runs, and its old value does not outlive an edit', async () => {
    const real = jest.requireActual('node:fs')
    const finder = seek.createConfigFinder({tool: 'a', execute: true})

    for (const extension of extensions) {
      const path = `${__dirname}/config-${process.pid}${extension}`
      const load = async (value) => {
        real.writeFileSync(
          path,
          (extension === '.mjs' ? 'export default ' : 'module.exports = ') +
            value
        )
        vol.fromJSON({
          [path]:
            (extension === '.mjs' ? 'export default ' : 'module.exports = ') +
            value
        })
        finder.invalidate(path)
        return (await finder.load(path)).data.config
      }

      expect(await load(1)).toBe(1)
      expect(await load(2).catch((error) => error.ruleId)).not.toBe(1)
    }
  })
}
