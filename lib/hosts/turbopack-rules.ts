// Adding this package's loader to the `turbopack.rules` of Next.js. It has to be in
// the same rule as the loader for MDX: only the loaders of one rule share a process.

import fs from 'node:fs'
import {loaderPath} from './loader-path.js'
import {nextManifest} from './next-package.js'
import {attempt} from './shared/errors.js'
import type {LoaderOptions} from './shared/loader.js'

/** By glob: a rule, or a list of loaders and rules. */
export type Rules = Record<string, unknown>

/** Next.js 15 nests rules below these names. */
const condition =
  /^(?:browser|default|development|edge-light|foreign|node|production)$/

/** A copy with the loader in each rule for MDX, or `undefined` if there is no such rule. */
export function withLoader(
  rules: Rules,
  toOptions: () => LoaderOptions
): Rules | undefined {
  let isAdded = false

  /** The last loader runs first. */
  function append(loaders: ReadonlyArray<unknown>): Array<unknown> {
    isAdded = true
    return [...loaders, {loader: loaderPath(), options: toOptions()}]
  }

  function addTo(glob: string, given: unknown): unknown {
    if (Array.isArray(given)) {
      // To Next.js 15, a list of loaders is one rule. From 16 on, each item is a rule.
      const isMdxLoaderList = given.every(isLoader) && isForPages(glob, given)
      if (isMdxLoaderList && !isNext16OrLater()) return append(given)
      return given.map((each) => addTo(glob, each))
    }

    if (isLoader(given)) {
      return isForPages(glob, [given]) ? {loaders: append([given])} : given
    }

    const rule = Object(given)

    if (isForPages(glob, rule.loaders ?? [])) {
      return {...rule, loaders: append(rule.loaders)}
    }

    const nested = Object.keys(rule)
      .filter((name) => condition.test(name))
      .map((name) => [name, addTo(glob, rule[name])])
    return nested.length > 0 ? {...rule, ...Object.fromEntries(nested)} : given
  }

  const entries = Object.entries(rules).map(([glob, rule]) => [
    glob,
    addTo(glob, rule)
  ])
  return isAdded ? Object.fromEntries(entries) : undefined
}

function isLoader(item: unknown): boolean {
  return typeof item === 'string' || 'loader' in Object(item)
}

function isForPages(glob: string, loaders: ReadonlyArray<unknown>): boolean {
  return loaders.some((each) =>
    /mdx/.test(`${glob} ${Object(each).loader ?? each}`)
  )
}

function isNext16OrLater(): boolean {
  const text = attempt(() => fs.readFileSync(nextManifest(), 'utf8')) ?? '{}'
  return Number.parseInt(JSON.parse(text).version, 10) >= 16
}
