// Refuses whatever the oldest supported browsers lack: syntax, built-in functions, the browser's interfaces and selectors.
import { createRequire } from "node:module";
import esx from "eslint-plugin-es-x";
import globals from "globals";

const { api, javascript } = createRequire(import.meta.url)("@mdn/browser-compat-data");
const OLDEST = { chrome: 86, safari: 14.1, safari_ios: 14.5 };
const message = "Chromium 86 or Safari 14.1 lacks this.";
// static/core/browser.js supplies `submitter`; `bytes` is a member of the application's own objects.
const HARMLESS = ["submitter", "bytes"];
// The other plug-in judges these.
const BUILT_IN = Object.values(javascript.builtins).flatMap(Object.keys);

const supported = (feature) =>
  Object.entries(OLDEST).every(([browser, oldest]) =>
    [feature.__compat.support[browser]].flat().some(
      ({ version_added: added, version_removed: removed, flags, prefix, alternative_name: renamed }) =>
        !flags && !prefix && !renamed && parseFloat(String(added).replace("≤", "")) <= oldest && !(parseFloat(removed) <= oldest),
    ),
  );

// A linter knows no types. So a member is refused by its name, if one of these interfaces has it too late
// and no interface has it in time.
const EVERYDAY = /^(HTML(\w*)Element|Element|Node|Document|Window|Navigator|(Submit|Keyboard|Mouse|Pointer|Input|Clipboard)?Event|URL\w*|Blob|File|FormData|Crypto|Abort\w+|Response|Request|IDB\w+|Storage\w*|Geolocation\w*|CanvasRenderingContext2D)$/;
const members = Object.entries(api).flatMap(([owner, features]) =>
  Object.entries(features)
    .filter(([, feature]) => feature.__compat)
    .map(([name, feature]) => ({ owner, name: name.replace(/_static$/, ""), inTime: supported(feature) })),
);
const inTime = new Set([...members.filter((each) => each.inTime).map((each) => each.name), ...HARMLESS, ...BUILT_IN]);
const lateMembers = new Set(members.filter(({ owner, name }) => EVERYDAY.test(owner) && !inTime.has(name)).map((each) => each.name));
const lateGlobals = Object.keys(api).filter((name) => name in globals.browser && api[name].__compat && !supported(api[name]));
const LATE_SELECTOR = String.raw`/:(has|is|where)\(|:not\([^()]*,|:focus-visible|:user-invalid|:modal/`;

export default [
  { ignores: ["static/vendor/"] },
  esx.configs["flat/restrict-to-es2021"],
  {
    files: ["static/**/*.js"],
    languageOptions: { ecmaVersion: 2022, sourceType: "script", globals: globals.browser },
    settings: { "es-x": { aggressive: true } },
    rules: {
      "es-x/no-regexp-lookbehind-assertions": "error",
      "es-x/no-class-fields": "off",
      "es-x/no-class-static-fields": "off",
      "es-x/no-class-instance-fields": "off",
      "es-x/no-arraybuffer-prototype-transfer": "off", // the name of one of the offline page's scripts
      // Without types, these would take every method of an array for an iterator's.
      ...Object.fromEntries(Object.keys(esx.rules).filter((name) => name.startsWith("no-iterator-prototype-")).map((name) => [`es-x/${name}`, "off"])),
      "no-restricted-globals": ["error", ...lateGlobals.map((name) => ({ name, message }))],
      "no-restricted-properties": ["error", ...[...lateMembers].map((property) => ({ property, message }))],
      "no-restricted-syntax": [
        "error",
        { selector: "MethodDefinition > PrivateIdentifier.key", message },
        { selector: `Literal[value=${LATE_SELECTOR}], TemplateElement[value.raw=${LATE_SELECTOR}]`, message },
      ],
    },
  },
  { files: ["static/core/browser.js"], languageOptions: { ecmaVersion: 5 } },
];
