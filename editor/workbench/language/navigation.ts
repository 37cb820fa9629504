// Finding and renaming across files. Monaco can show or edit only a file that is loaded, so each is loaded first.

import type { Edit, Location, OutlineEntry } from "../../service/protocol.js";
import type { Project } from "../files/project.js";
import { pathOf, rangeIn } from "../files/text-document.js";
import { languages, type editor } from "../monaco.js";
import { SYMBOL_KINDS } from "./kinds.js";
import type { Service } from "./service.js";

async function locate(project: Project, locations: readonly Location[]): Promise<languages.Location[]> {
  const documents = await Promise.all(locations.map(({ path }) => project.load(path)));
  return documents.flatMap((document, at) =>
    document ? { uri: document.model.uri, range: rangeIn(document.model, locations[at]) } : [],
  );
}

/** All the edits or none: Monaco refuses them if any of their files changes in the meantime. */
export async function workspaceEdit(project: Project, edits: readonly Edit[]): Promise<languages.WorkspaceEdit> {
  const documents = await Promise.all(edits.map(({ path }) => project.load(path)));
  return {
    edits: edits.map((edit, at) => {
      const model = documents[at]?.model;
      if (!model) throw new Error(`${edit.path} cannot be edited`);
      const textEdit = { range: rangeIn(model, edit), text: edit.text };
      return { resource: model.uri, versionId: model.getVersionId(), textEdit };
    }),
  };
}

function symbolOf(model: editor.ITextModel, entry: OutlineEntry): languages.DocumentSymbol {
  return {
    name: entry.name,
    detail: entry.kind,
    kind: languages.SymbolKind[SYMBOL_KINDS[entry.kind]],
    tags: [],
    range: rangeIn(model, entry),
    selectionRange: rangeIn(model, entry.selection),
    children: entry.children.map((child) => symbolOf(model, child)),
  };
}

export function helpNavigation(service: Service, project: Project, tell: (text: string) => void): void {
  languages.registerDefinitionProvider("duress", {
    async provideDefinition(model, position) {
      const found = await service.definition(pathOf(model.uri), model.getOffsetAt(position));
      return found && locate(project, [found]);
    },
  });
  languages.registerReferenceProvider("duress", {
    provideReferences: async (model, position) =>
      locate(project, await service.references(pathOf(model.uri), model.getOffsetAt(position))),
  });
  languages.registerRenameProvider("duress", {
    async provideRenameEdits(model, position, name) {
      const answer = await service.rename(pathOf(model.uri), model.getOffsetAt(position), name);
      if ("edits" in answer) return workspaceEdit(project, answer.edits);
      // Monaco would write a refusal only to the console.
      tell(`Not renamed: ${answer.refusal}`);
      return { edits: [] };
    },
  });
  languages.registerDocumentSymbolProvider("duress", {
    provideDocumentSymbols: async (model) =>
      (await service.outline(pathOf(model.uri))).map((entry) => symbolOf(model, entry)),
  });
}
