// Brings the page's trace to life. The arrow keys step it while the focus is within `keyScope`.
export function startStepper(keyScope, firstStep) {
  const byId = (id) => document.getElementById(id);
  const { start, steps } = JSON.parse(byId("steps").textContent);
  const [CHARACTER, PADDING, GAP, LEVEL, HEIGHT] = [8.5, 14, 8, 46, 24];
  let current = 0;

  const node = (label, kind, children = []) => ({ label, kind, children });
  const orEmpty = (children) => (children.length ? children : [node("ε", "empty")]);

  // The trees after some steps, and the node that the last of them touched.
  function replay(count) {
    const standing = [];
    for (const { change } of steps.slice(0, count)) {
      if ("keep" in change) standing.length = change.keep;
      else if (Object.keys(change).length) standing.push(change);
    }
    const roots = start === null ? [] : [node(start, "pending")];
    const pending = [...roots];
    let touched = null;
    for (const change of standing) {
      if ("expand" in change) {
        const children = change.expand.map((label) => node(label, "pending"));
        touched = Object.assign(pending.pop(), { kind: "rule", children: orEmpty(children) });
        pending.push(...[...children].reverse());
      } else if ("match" in change) {
        touched = Object.assign(pending.pop(), { kind: "token", label: change.match });
      } else if ("shift" in change) {
        roots.push((touched = node(change.shift, "token")));
      } else {
        const children = roots.splice(roots.length - change.count);
        roots.push((touched = node(change.reduce, "rule", orEmpty(children))));
      }
    }
    const hasRetreated = count > 0 && "keep" in steps[count - 1].change;
    return { roots, touched: hasRetreated ? pending.at(-1) : touched };
  }

  // Gives each subtree a band as wide as it needs, and returns the nodes, parents first.
  function layOut(roots) {
    const top = node("", "", roots);
    const all = [top];
    for (const parent of all) all.push(...parent.children);
    for (const own of [...all].reverse()) {
      own.width = [...own.label].length * CHARACTER + PADDING;
      own.inner = own.children.reduce((sum, child) => sum + child.band, 0);
      own.band = Math.max(own.width + GAP, own.inner);
    }
    Object.assign(top, { left: GAP, y: HEIGHT - LEVEL });
    for (const parent of all) {
      let left = parent.left + (parent.band - parent.inner) / 2;
      for (const child of parent.children) {
        Object.assign(child, { left, x: left + child.band / 2, y: parent.y + LEVEL });
        left += child.band;
      }
    }
    return { nodes: all.slice(1), width: top.band + 2 * GAP, height: all.at(-1).y + HEIGHT };
  }

  function add(parent, tag, attributes) {
    const element = document.createElementNS(byId("tree").namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent.appendChild(element);
  }

  function draw({ roots, touched }) {
    const [svg, canvas] = [byId("tree"), byId("canvas")];
    const { nodes, width, height } = layOut(roots);
    svg.replaceChildren();
    svg.setAttribute("width", width);
    svg.setAttribute("height", Math.max(height, 0));
    for (const own of nodes) {
      const { x, y, kind } = own;
      for (const child of own.children) {
        add(svg, "line", { x1: x, y1: y + HEIGHT / 2, x2: child.x, y2: child.y - HEIGHT / 2 });
      }
      const group = add(svg, "g", { class: own === touched ? `${kind} touched` : kind });
      const corner = { x: x - own.width / 2, y: y - HEIGHT / 2 };
      add(group, "rect", { ...corner, width: own.width, height: HEIGHT, rx: kind === "token" ? 12 : 3 });
      add(group, "text", { x, y: y + 5 }).textContent = own.label;
    }
    if (touched) canvas.scrollTo(touched.x - canvas.clientWidth / 2, touched.y - canvas.clientHeight / 2);
  }

  // The marked row is the last step that the tree shows.
  function show(count) {
    current = Math.max(0, Math.min(steps.length, count));
    rows.forEach((row, index) => {
      row.className = index === current - 1 ? "current" : index >= current ? "ahead" : "";
    });
    byId("slider").value = current;
    byId("counter").textContent = `step ${current} of ${steps.length}`;
    byId("log").scrollTop = (rows[current - 1]?.offsetTop ?? 0) - byId("log").clientHeight / 2;
    draw(replay(current));
  }

  const rows = steps.map((step, index) => {
    const row = byId("rows").insertRow();
    for (const text of step.row) row.insertCell().textContent = text;
    row.onclick = () => show(index + 1);
    return row;
  });
  byId("slider").max = steps.length;
  byId("slider").oninput = (event) => show(Number(event.target.value));
  byId("first").onclick = () => show(0);
  byId("back").onclick = () => show(current - 1);
  byId("next").onclick = () => show(current + 1);
  byId("last").onclick = () => show(steps.length);
  keyScope.onkeydown = (event) => {
    const change = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!change || event.altKey || event.metaKey) return;
    event.preventDefault();
    show(current + change);
  };
  show(firstStep);
}
