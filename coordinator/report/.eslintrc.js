module.exports = {
  root: true,
  extends: 'eslint:recommended',
  parserOptions: {ecmaVersion: 2019},
  rules: {
    // The scripts share one scope, so it is tsc that finds unknown names.
    'no-undef': 'off',
    'no-unused-vars': ['error', {vars: 'local'}],
    'curly': 'error',
    'eqeqeq': 'error',
    'max-len': ['error', 100],
    'max-lines-per-function': ['error', 70],
    'no-var': 'error',
    'prefer-const': 'error',
    'quotes': ['error', 'single', {avoidEscape: true}],
    'semi': 'error',
    // Names come from users, and must never be read as markup.
    'no-restricted-properties': ['error',
      ...['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'html'].map(property => ({property}))],
  },
};
