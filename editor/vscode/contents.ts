// The files of the .vsix that describe the extension: its manifest for VS Code, and those of the archive's format.

import { description, license, version } from "../../package.json";
import { languageConfiguration, textMateGrammar } from "../highlighting.js";

const MANIFEST = {
  name: "duress",
  displayName: "Duress",
  publisher: "duress",
  description,
  version,
  license,
  categories: ["Programming Languages"],
  engines: { vscode: "^1.91.0" },
  main: "./extension.cjs",
  activationEvents: ["onLanguage:duress"],
  extensionKind: ["workspace"],
  contributes: {
    languages: [
      { id: "duress", aliases: ["Duress"], extensions: [".dur"], configuration: "./language-configuration.json" },
    ],
    grammars: [{ language: "duress", scopeName: textMateGrammar.scopeName, path: "./duress.tmLanguage.json" }],
    configurationDefaults: { "[duress]": { "editor.tabSize": 2, "editor.insertSpaces": true } },
  },
};

const README = `# Duress

Highlighting, errors with quick fixes, completion, hover, navigation, rename and formatting for \`.dur\` files.
The language server is included. To run a program, use \`duress run\` or \`duress edit\`.
`;

const XML = '<?xml version="1.0" encoding="utf-8"?>';
const escaped = (text: string): string => text.replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const PACKAGE = `${XML}
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${MANIFEST.name}" Version="${version}" Publisher="${MANIFEST.publisher}"/>
    <DisplayName>${MANIFEST.displayName}</DisplayName>
    <Description xml:space="preserve">${escaped(description)}</Description>
    <Categories>${MANIFEST.categories.join()}</Categories>
    <Properties>
      <Property Id="Microsoft.VisualStudio.Code.Engine" Value="${MANIFEST.engines.vscode}"/>
      <Property Id="Microsoft.VisualStudio.Code.ExtensionKind" Value="${MANIFEST.extensionKind.join()}"/>
    </Properties>
    <License>extension/LICENSE.txt</License>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.Details" Path="extension/README.md" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.License" Path="extension/LICENSE.txt" Addressable="true"/>
  </Assets>
</PackageManifest>
`;

const TYPES = {
  vsixmanifest: "text/xml",
  json: "application/json",
  cjs: "application/javascript",
  mjs: "application/javascript",
  md: "text/markdown",
  txt: "text/plain",
  dur: "text/plain",
};
const defaults = Object.entries(TYPES).map(([end, type]) => `<Default Extension=".${end}" ContentType="${type}"/>`);

const json = (value: unknown): string =>
  JSON.stringify(value, (_, part) => (part instanceof RegExp ? part.source : part), 2);

export const DESCRIPTIONS: Readonly<Record<string, string>> = {
  "[Content_Types].xml": `${XML}\n<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${defaults.join("")}</Types>\n`,
  "extension.vsixmanifest": PACKAGE,
  "extension/package.json": json(MANIFEST),
  "extension/language-configuration.json": json(languageConfiguration),
  "extension/duress.tmLanguage.json": json(textMateGrammar),
  "extension/README.md": README,
};
