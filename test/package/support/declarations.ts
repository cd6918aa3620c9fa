import { readdirSync } from 'node:fs'
import { join, relative } from 'node:path'
import ts from 'typescript'

const ENTRY_POINTS = ['index', 'legacy', 'ofetch', 'nuxt', 'server', 'offline', 'testing', 'devtools']

/** Reads the declarations of the package that is installed in `app`. */
export function readDeclarations(app: string) {
  const dist = join(app, 'node_modules/feathers-pinia-kit/dist')
  const paths = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.d.ts'),
  )
  const program = ts.createProgram(
    paths.map((path) => join(dist, path)),
    { strict: true, module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler },
  )
  const checker = program.getTypeChecker()
  const fileAt = (path: string) => program.getSourceFile(join(dist, path))!
  const target = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const exportsOf = (entry: string) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(fileAt(`${entry}.d.ts`))!)
  const isOurs = (node: ts.Node) => node.getSourceFile().fileName.startsWith(dist)
  const place = (node: ts.Node, name: string) => `${relative(dist, node.getSourceFile().fileName)}: ${name}`

  /** The names that an entry point exports. */
  function exportedNames(entry: string) {
    const isValue = (symbol: ts.Symbol) => (target(symbol).flags & ts.SymbolFlags.Value) !== 0
    const names = (symbols: ts.Symbol[]) => symbols.map(({ name }) => name).sort()
    const all = exportsOf(entry)
    return { values: names(all.filter(isValue)), types: names(all.filter((symbol) => !isValue(symbol))) }
  }

  /** Every node of the exported declarations, and of those that they mention. */
  function publicNodes() {
    const nodes = new Set<ts.Node>()
    const visitSymbol = (symbol: ts.Symbol) => target(symbol).declarations?.filter(isOurs).forEach(visit)
    function visit(node: ts.Node) {
      if (nodes.has(node)) return
      nodes.add(node)
      const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
      if (symbol) visitSymbol(symbol)
      ts.forEachChild(node, visit)
    }
    ENTRY_POINTS.flatMap(exportsOf).forEach(visitSymbol)
    return [...nodes]
  }

  const usesOfAny = () =>
    publicNodes()
      .filter((node) => node.kind === ts.SyntaxKind.AnyKeyword)
      .map((node) => place(node, node.parent.getText()))

  /** The exports, and the members of their types, that have no TSDoc. */
  function undocumented() {
    const exported = ENTRY_POINTS.flatMap(exportsOf).map(target)
    const members = exported
      .flatMap((symbol) => [
        checker.getDeclaredTypeOfSymbol(symbol),
        ...(symbol.flags & ts.SymbolFlags.Class ? [checker.getTypeOfSymbol(symbol)] : []),
      ])
      .flatMap((type) => type.getProperties())
      .filter(({ declarations }) => declarations?.some(isOurs))
    const places = [...exported, ...members]
      .filter((symbol) => symbol.getDocumentationComment(checker).length === 0)
      .map((symbol) => place(symbol.declarations![0], symbol.name))
    return [...new Set(places)]
  }

  return { exportedNames, usesOfAny, undocumented }
}
