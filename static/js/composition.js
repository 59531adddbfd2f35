// Keys that an input method uses to compose text are kept from every handler of ours.
// Safari ends the composition before it sends the closing Enter, and marks that key only with this code.
const HANDLED_BY_INPUT_METHOD = 229;

addEventListener("keydown", (event) => {
  if (event.isComposing || event.keyCode === HANDLED_BY_INPUT_METHOD) event.stopPropagation();
}, true);
