// Builds the page from elements and text nodes only, so that users' text is never read as markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** `h("p.muted.small", {id: "x"}, "text", child)`; the attributes may be left out. */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes.filter(Boolean));
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  return filled(element, attributes, children);
}

export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function field(label, attributes, tag = "input") {
  return h("label", label, h(tag, attributes));
}

export function notice(sign, title, text) {
  return h(".card.notice", h(".badge", { "aria-hidden": "true" }, sign), h("h1", title), h("p.muted", text));
}

export function heading(title, text) {
  return h(".tight", h("h1", title), text && h("p.muted", text));
}

/** A form that hands its values to `submit`, and shows what that throws. */
export function form(parts, verb, submit, cancel) {
  const error = h("p.error", { role: "alert" });
  const button = h("button.primary", verb);
  async function onsubmit(event) {
    event.preventDefault();
    button.disabled = true;
    error.textContent = "";
    try {
      await submit(Object.fromEntries(new FormData(event.target)));
    } catch (trouble) {
      error.textContent = trouble.message;
    }
    button.disabled = false;
  }
  const back = cancel && h("button", { type: "button", onclick: cancel }, "Back");
  return h("form", { onsubmit }, parts, error, h(".buttons", back, button));
}

/** A form over the page, so that what is being typed outlasts the page's updates. */
export function sheet(title, parts, verb, submit) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() });
  const close = () => dialog.close();
  dialog.append(form([h("h1", title), parts], verb, (values) => submit(values).then(close), close));
  document.body.append(dialog);
  dialog.showModal();
}
