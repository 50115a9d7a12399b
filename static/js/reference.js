const root = document.getElementById("reference");

// Swagger UI puts a link within each operation's button, which a screen reader cannot reach.
function plainPaths({ React }) {
  const DeepLink = ({ text }) => React.createElement("span", null, text);
  return { components: { DeepLink } };
}

// It also leaves examples out of the keyboard's reach, and some tables and fields without a name.
function mend() {
  for (const example of root.querySelectorAll("pre:not([tabindex])")) example.tabIndex = 0;
  for (const table of root.querySelectorAll("table[role=region]")) table.removeAttribute("role");
  for (const field of root.querySelectorAll(":is(input, select, textarea):not([aria-label], [id])")) {
    field.ariaLabel = field.closest("tr")?.querySelector(".parameter__name")?.textContent ?? "Request body";
  }
}

new MutationObserver(mend).observe(root, { childList: true, subtree: true });
SwaggerUIBundle({
  url: "/openapi.json",
  domNode: root,
  deepLinking: true,
  validatorUrl: null,
  syntaxHighlight: false,
  plugins: [plainPaths],
});
