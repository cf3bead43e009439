// Refuses the styles that the oldest supported browsers lack (`browserslist` in package.json).

// A browser that lacks these skips them, and the page works as well.
const HARMLESS = ["css-focus-visible", "css-scroll-behavior", "css-paged-media", "extended-system-fonts"];

export default {
  ignoreFiles: ["static/vendor/**"],
  plugins: ["stylelint-no-unsupported-browser-features"],
  rules: {
    "plugin/no-unsupported-browser-features": [true, { ignorePartialSupport: true, ignore: HARMLESS }],
    // What that plug-in does not know.
    "selector-pseudo-class-disallowed-list": ["has", "is", "where"],
    "selector-disallowed-list": [/:not\([^()]*,/],
    "property-disallowed-list": ["rotate", "scale", "translate", "aspect-ratio", /^inset/, /^(margin|padding)-(block|inline)$/],
    "unit-disallowed-list": ["dvh", "svh", "lvh", "dvw", "svw", "lvw", "cqw", "cqh", "lh"],
    "function-disallowed-list": ["color-mix", "oklch", "light-dark"],
    "at-rule-disallowed-list": ["layer", "container", "scope"],
    "media-feature-range-notation": "prefix",
  },
};
