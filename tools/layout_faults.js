// Returns each text of a page that is cut off, or lies on another.
() => {
    const lines = [], faults = [], range = document.createRange();
    const parentOf = element => element.parentElement ?? element.getRootNode().host;
    function visit(node) {
        if (node.nodeType != Node.TEXT_NODE) {
            return [...node.childNodes, ...node.shadowRoot?.childNodes ?? []].forEach(visit);
        }
        const holder = node.parentElement, text = node.data.trim();
        const unseen = "canvas, pre, select, details:not([open]) > :not(summary), .hoverlayer";
        if (!text || !holder?.checkVisibility({opacityProperty: true, visibilityProperty: true})) return;
        if (holder.closest(unseen) || holder.getBoundingClientRect().width < 2) return;
        range.selectNode(node);
        for (const box of range.getClientRects()) {
            lines.push({text, box, holder});
            for (let around = holder; around; around = parentOf(around)) {
                const edge = around.getBoundingClientRect(), style = getComputedStyle(around);
                const isOutside = box.right > edge.right + 2 || box.left < edge.left - 2;
                if (isOutside && ["hidden", "clip"].includes(style.overflowX)) faults.push(`cut: ${text}`);
            }
        }
    }
    visit(document.querySelector('[data-testid="stMain"]') ?? document.body);
    lines.forEach(({text, box, holder}, at) => lines.slice(at + 1).forEach(other => {
        const wide = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const high = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        const isSlanted = holder.matches("[transform*=rotate]") && other.holder.matches("[transform*=rotate]");
        if (wide > 3 && high > 0.4 * Math.min(box.height, other.box.height) && !isSlanted) {
            faults.push(`${text} | ${other.text}`);
        }
    }));
    return [...new Set(faults)];
}
