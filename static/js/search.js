// In the sidebar's search box, picking a result opens it. These run before combobox.js, which would fill the box in.

const input = document.getElementById("quick-search");

function open(event, option) {
  if (!option) return;
  event.preventDefault();
  event.stopPropagation();
  location.assign(option.dataset.value);
}

input.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  open(event, document.getElementById(input.getAttribute("aria-activedescendant")));
});

input.form.addEventListener("click", (event) => open(event, event.target.closest("[data-value]")));
