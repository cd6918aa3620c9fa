import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { compileScript, parse } from 'vue/compiler-sfc'

const here = fileURLToPath(new URL('.', import.meta.url))

/** The built package would find the repository's own copies of these, and the benchmark finds its own. */
const SHARED = ['vue', 'pinia', '@feathersjs/feathers']

/** The socket libraries `require` Node's own modules. */
const DEFINE_REQUIRE = "const require = (await import('node:module')).createRequire(import.meta.url)"

/** Templates are compiled ahead, as in an app: Vue's in-browser compiler makes slots render more often. */
const vueFiles = {
  name: 'vue',
  setup({ onLoad }) {
    onLoad({ filter: /\.vue$/ }, async ({ path }) => {
      const { descriptor } = parse(await readFile(path, 'utf8'))
      return { contents: compileScript(descriptor, { id: path, inlineTemplate: true, isProd: true }).content }
    })
  },
}

function checkSingleCopies(inputs) {
  for (const name of [...SHARED, '@vue/reactivity']) {
    const folder = `node_modules/${name}/`
    const roots = new Set(inputs.filter((path) => path.includes(folder)).map((path) => path.split(folder)[0]))
    if (roots.size > 1) throw new Error(`The bundle holds ${roots.size} copies of ${name}.`)
  }
}

/** Bundles a file as an app's production build would, so that no subject pays for development checks. */
export async function bundle(entry, outfile, { dist, alias, needsNode }) {
  const { metafile } = await build({
    absWorkingDir: here,
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    metafile: true,
    plugins: [vueFiles],
    external: ['node:*'],
    ...(needsNode && { platform: 'node', banner: { js: DEFINE_REQUIRE } }),
    alias: {
      ...Object.fromEntries(SHARED.map((name) => [name, name])),
      'feathers-pinia-kit': join(dist, 'index.js'),
      'feathers-pinia-kit/server': join(dist, 'server.js'),
      ...alias,
    },
    define: {
      'process.env.NODE_ENV': '"production"',
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
    },
  })
  checkSingleCopies(Object.keys(metafile.inputs))
  return outfile
}
