import { readFile, writeFile } from 'node:fs/promises'
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os'
import { fileURLToPath } from 'node:url'
import { format, resolveConfig } from 'prettier'
import { chartSvg } from './chart.js'
import { pageFigures, readmeFigures } from './figures.js'

const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url))
const RESULTS = fromHere('../results.json')
const CHART = fromHere('../../docs/performance.svg')
const PAGE = fromHere('../../docs/performance.md')
const README = fromHere('../../README.md')
const FIGURES_BLOCK = /(<!-- figures: start.*?-->).*(<!-- figures: end -->)/s

const readJson = async (path) => JSON.parse(await readFile(path, 'utf8'))

export const readResults = () => readJson(RESULTS)

/** The hardware and the versions behind a run. */
export async function describeSetting(browser) {
  const { dependencies } = await readJson(fromHere('../package.json'))
  const named = ['feathers-pinia', '@tanstack/db', 'vue', 'pinia']
  return {
    cpu: cpus()[0].model.trim(),
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    system: `${type()} ${arch()}`,
    node: process.versions.node,
    browser,
    versions: Object.fromEntries(named.map((name) => [name, dependencies[name]])),
  }
}

async function writeFormatted(filepath, content) {
  await writeFile(filepath, await format(content, { ...(await resolveConfig(filepath)), filepath }))
}

const withFourDigits = (_key, value) =>
  typeof value === 'number' && !Number.isInteger(value) ? +value.toPrecision(4) : value

async function replaceFigures(path, figures) {
  const text = await readFile(path, 'utf8')
  if (!FIGURES_BLOCK.test(text)) throw new Error(`${path} has lost the comments around its figures.`)
  const withFigures = (_block, start, end) => [start, figures, end].join('\n\n')
  await writeFormatted(path, text.replace(FIGURES_BLOCK, withFigures))
}

/** Writes the results, and from them the chart and the figures in the docs. */
export async function publish(measured) {
  await writeFormatted(RESULTS, JSON.stringify(measured, withFourDigits))
  const results = await readResults()
  await writeFile(CHART, chartSvg(results))
  await replaceFigures(PAGE, pageFigures(results))
  await replaceFigures(README, readmeFigures(results))
  console.log('Wrote bench/results.json, docs/performance.svg, docs/performance.md and README.md.')
}
