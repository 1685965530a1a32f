// What the root entry has to do on a mocked disk, however it was loaded.

module.exports = function (seek, vol) {
  test('an empty disk holds nothing', () => {
    expect(seek.findUpSync('package.json')).toBeUndefined()
  })

  test('what is put on it is found and read', async () => {
    vol.fromJSON({'/a/.toolrc': '{"width": 80}', '/a/b/c.md': '# c'})
    const files = await seek.findDownAll('.md', {from: '/a', read: true})
    const finder = seek.createConfigFinder({names: '.toolrc'})
    expect(files.map(String)).toEqual(['# c'])
    expect((await finder.find(files[0])).data.config).toEqual({width: 80})
  })
}
