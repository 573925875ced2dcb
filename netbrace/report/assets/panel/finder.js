// Typing the name of a site.

const MOST_SUGGESTIONS = 30;

/** Suggest names as they are typed, and tell `chosen` the site named, or null. */
function acceptSiteName(input, names, chosen) {
  input.addEventListener("input", () => {
    const typed = input.value.trim();
    const lower = typed.toLowerCase();
    const like = names.filter((name) => name.toLowerCase().includes(lower)).slice(0, MOST_SUGGESTIONS);
    byId("suggestions").replaceChildren(...like.map((value) => element("option", { value })));
    const site = names.includes(typed)
      ? names.indexOf(typed)
      : names.findIndex((name) => name.toLowerCase() === lower);
    input.setAttribute("aria-invalid", Boolean(typed) && site < 0);
    chosen(site < 0 ? null : site);
  });
}
