// Search and table filters. A classic script, since browsers load no modules into a page opened from a file.
(() => {
  const RESULTS_SHOWN = 30;

  /** Letter case, accents and the separators in names make no difference to a match. */
  function fold(text) {
    return text
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .replace(/[\s_/.-]+/g, " ")
      .trim();
  }

  function element(tag, text) {
    return Object.assign(document.createElement(tag), { textContent: text });
  }

  let loading;

  /** Loaded when first needed, so that a reader who never searches does not pay for it. */
  function loadItems(address) {
    loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: address });
      script.addEventListener("load", () => resolve(itemsOf(window.claimsmithSearchIndex, script.src)));
      script.addEventListener("error", () => {
        loading = undefined;
        reject(new Error(`Could not load ${address}`));
      });
      document.head.append(script);
    });
    return loading;
  }

  function itemsOf({ entries, codePages }, base) {
    const codes = codePages.flatMap(({ scope, kind, href, codes }) =>
      codes.map(([key, title, anchor]) => ({ title, key, kind, scope, href: `${href}#${anchor}`, text: "" })),
    );
    return [...entries, ...codes].map((item) => ({
      ...item,
      base,
      names: [fold(item.title), fold(item.key)],
      text: fold(`${item.title} ${item.key} ${item.text}`),
    }));
  }

  /** Lower is better. An entry comes before a code that fits as well. */
  function rank({ names, scope }, query, words) {
    const fits = [
      names.includes(query),
      names.some((name) => ` ${name}`.includes(` ${query}`)),
      words.every((word) => names.some((name) => name.includes(word))),
      true,
    ];
    return fits.indexOf(true) + (scope === undefined ? 0 : 0.5);
  }

  function find(items, query, scope) {
    const words = query.split(" ");
    return items
      .filter((item) => (!scope || item.scope === scope) && words.every((word) => item.text.includes(word)))
      .map((item) => ({ item, rank: rank(item, query, words) }))
      .sort((a, b) => a.rank - b.rank || a.item.title.length - b.item.title.length)
      .map(({ item }) => item);
  }

  function resultRow({ title, key, kind, href, base }) {
    const link = Object.assign(document.createElement("a"), { href: new URL(href, base).href });
    link.append(element("strong", title), element("code", key), element("small", kind));
    const row = document.createElement("li");
    row.append(link);
    return row;
  }

  function setUpSearch(box) {
    const [input, status, list] = ["input", "[role=status]", "ul"].map((part) => box.querySelector(part));
    const show = (message, items = []) => {
      status.textContent = message;
      list.replaceChildren(...items.slice(0, RESULTS_SHOWN).map(resultRow));
      box.classList.toggle("open", message !== "");
    };
    const update = async () => {
      const items = await loadItems(box.dataset.index).catch(() => undefined);
      const query = fold(input.value);
      if (query === "" || !box.contains(document.activeElement)) return show("");
      if (items === undefined) return show(box.dataset.failed);
      const found = find(items, query, box.dataset.scope);
      return show(box.dataset.matches.replace("{n}", found.length), found);
    };
    input.addEventListener("input", update);
    box.addEventListener("focusin", async (event) => {
      if (!box.contains(event.relatedTarget)) await update();
    });
    box.addEventListener("focusout", (event) => {
      if (!box.contains(event.relatedTarget)) show("");
    });
    // Safari gives a clicked link no focus, which would close the list before the click lands.
    list.addEventListener("mousedown", (event) => event.preventDefault());
    list.addEventListener("click", () => box.classList.remove("open"));
    box.addEventListener("keydown", async (event) => {
      const stops = [input, ...list.querySelectorAll("a")];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.isComposing) return;
      if (step !== undefined) {
        event.preventDefault();
        stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
      } else if (event.key === "Escape") {
        input.focus();
        show("");
      } else if (event.key === "Enter" && event.target === input) {
        await update();
        list.querySelector("a")?.click();
      }
    });
    box.hidden = false;
  }

  function setUpFilter(box) {
    const [input, status] = box.children;
    const rows = [...box.nextElementSibling.tBodies[0].rows].map((row) => ({
      row,
      text: fold(row.textContent),
    }));
    const update = () => {
      const words = fold(input.value).split(" ");
      for (const { row, text } of rows) row.hidden = !words.every((word) => text.includes(word));
      const shown = rows.filter(({ row }) => !row.hidden).length;
      status.textContent = input.value === "" ? "" : box.dataset.matches.replace("{n}", shown);
    };
    input.addEventListener("input", update);
    // A search result may lead to a row of this page that the filter hides.
    window.addEventListener("hashchange", () => {
      const target = document.querySelector("tr:target[hidden]");
      if (target === null) return;
      input.value = "";
      update();
      target.scrollIntoView();
    });
    box.hidden = false;
  }

  for (const box of document.querySelectorAll(".search")) setUpSearch(box);
  for (const box of document.querySelectorAll(".filter")) setUpFilter(box);
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.matches("input")) return;
    event.preventDefault();
    document.querySelector(".search input").focus();
  });
})();
