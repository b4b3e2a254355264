"use strict";

const reference = document.getElementById("reference");

// Swagger UI puts a link inside each operation's button, which a screen reader cannot reach.
// Opening an operation still writes its address into the location bar.
const withoutNestedLinks = ({ React }) => ({
  components: { DeepLink: ({ text }) => React.createElement("span", null, text) },
});

SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.schema,
  deepLinking: true,
  plugins: [withoutNestedLinks],
  defaultModelsExpandDepth: 0,
  validatorUrl: null, // The default is a service on another host.
});

// Nor does it name the field of a request's body, or let the keyboard scroll an example.
new MutationObserver(() => {
  for (const field of reference.querySelectorAll(".body-param__text")) field.ariaLabel = "Request body";
  for (const example of reference.querySelectorAll("pre.microlight")) example.tabIndex = 0;
}).observe(reference, { childList: true, subtree: true });
