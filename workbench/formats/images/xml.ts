/** XML, for OME's descriptions and VTK's files. */
import { onDemand } from "../on-demand.js";

const xml = onDemand<typeof import("fast-xml-parser")>("fast-xml-parser");

export interface Element {
  readonly attributes: Record<string, string | undefined>;
  readonly text: string;
  /** Those of this name, without any prefix. */
  children(name: string): Element[];
}

interface Parsed {
  readonly [key: string]: unknown;
}

function elementOf(node: Parsed): Element {
  return {
    attributes: (node["@"] ?? {}) as Element["attributes"],
    text: (node["#text"] ?? "") as string,
    children: (name) => [(node[name] ?? []) as Parsed | Parsed[]].flat().map(elementOf),
  };
}

/** The document, whose one child is the root. */
export function parseXml(text: string): Element {
  const { XMLParser } = xml();
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributesGroupName: "@",
    attributeNamePrefix: "",
    alwaysCreateTextNode: true,
    parseTagValue: false,
    removeNSPrefix: true,
  });
  return elementOf(parser.parse(text));
}
