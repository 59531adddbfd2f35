// Keeps the colour picker and the typed colour the same.

document.addEventListener("input", ({ target }) => {
  const field = target.closest(".colour-field");
  if (!field) return;
  const [typed, picker] = field.querySelectorAll("input");
  if (target === picker) typed.value = picker.value;
  const digits = typed.value.trim().match(/^#?([0-9a-f]{3}|[0-9a-f]{6})$/i)?.[1];
  if (digits) picker.value = `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
});
