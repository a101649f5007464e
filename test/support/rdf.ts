import { join } from 'node:path';
import { folderWith } from './files';
import { python } from './hub';

export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const DC = 'http://purl.org/dc/elements/1.1/';

/**
 * Has Python's rdflib read each case. `before` and `after` are XML files, whose blocks it reads one by one. It gives the
 * triples that `after` has gained and lost, with blank nodes as `_`; and whether `ours`, in N-Triples, is the same graph
 * as `after`.
 */
export function rdflibSees(cases) {
  const folder = folderWith({
    'cases.json': cases.map(({ before, after, ...rest }) => ({
      ...rest,
      before: Buffer.from(before ?? after).toString('base64'),
      after: Buffer.from(after).toString('base64'),
    })),
  });
  return python(
    `
import base64, collections, io, json, logging, sys, rdflib
import xml.etree.ElementTree as tree
from rdflib.compare import isomorphic
logging.disable(logging.CRITICAL)
rdflib.NORMALIZE_LITERALS = False
def read(content, base):
    graph = rdflib.Graph()
    for block in tree.parse(io.BytesIO(base64.b64decode(content))).iter("{${RDF}}RDF"):
        block.tail = None
        graph += rdflib.Graph().parse(data=tree.tostring(block).replace(b"\\r", b"&#13;"), format="xml", publicID=base)
    return graph
def count(graph, base):
    text = lambda term: "_" if isinstance(term, rdflib.BNode) else str(term).replace(base, "") if isinstance(term, rdflib.URIRef) else str(term)
    return collections.Counter(tuple(map(text, triple)) for triple in graph)
reports = []
for case in json.load(open(sys.argv[1], encoding="utf-8")):
    base = case["base"]
    before, after = read(case["before"], base), read(case["after"], base)
    old, new = count(before, base), count(after, base)
    reports.append({"gained": sorted((new - old).elements()), "lost": sorted((old - new).elements()),
        "isSame": isomorphic(after, rdflib.Graph().parse(data="\\n".join(case["ours"]), format="nt"))})
print(json.dumps(reports))`,
    join(folder, 'cases.json'),
  );
}

/** The one stretch of `before` that `after` has replaced, and what stands in its place. */
export function changedStretch(before, after) {
  const [a, b] = [before, after].map((bytes) => Buffer.from(bytes).toString('latin1'));
  let [start, end] = [0, 0];
  while (start < Math.min(a.length, b.length) && a[start] === b[start]) start++;
  while (end < Math.min(a.length, b.length) - start && a.at(-1 - end) === b.at(-1 - end)) end++;
  return { removed: a.slice(start, a.length - end), added: b.slice(start, b.length - end) };
}
