// In the share dialog, each person who is picked becomes a chip, so that several can be added at once.

document.addEventListener("pick", (event) => {
  const { target: input, detail: option } = event;
  const template = input.closest(".chips")?.querySelector("template");
  if (!template) return;
  event.preventDefault();
  const chip = template.content.firstElementChild.cloneNode(true);
  const { name, value, label } = option.dataset;
  const picked = (chip.querySelector("input").value = `${name} ${value} ${label}`);
  chip.querySelector("bdi").textContent = label;
  chip.querySelector("button").ariaLabel = `Do not add ${label}`;
  if (!new FormData(input.form).getAll("picked").includes(picked)) input.before(chip);
  input.value = "";
  option.parentElement.replaceChildren();
});

document.addEventListener("click", ({ target }) => {
  const field = target.closest(".chips");
  target.closest(".chip button")?.parentElement.remove();
  field?.querySelector('[role="combobox"]').focus();
});

document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Backspace" && target.matches(".chips > input") && !target.value) target.previousElementSibling?.remove();
});
