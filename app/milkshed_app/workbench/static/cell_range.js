// Selecting, copying and pasting cells, which AG Grid's free edition lacks.
// A range is the table's selected rows, between the columns of its `anchor` and its `head`.
const PART_LENGTH = 100_000; // of a message to the server
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const between = (one, other) => Array.from({ length: Math.abs(one - other) + 1 }, (_, step) => Math.min(one, other) + step);
const clamped = (value, count) => Math.max(0, Math.min(value, count - 1));
// A spreadsheet reads numbers with the decimal mark of the computer's language.
const DECIMAL_MARK = (0.5).toLocaleString().includes(",") ? "," : ".";

function clipboardText(value) {
  if (typeof value === "number") return `${value}`.replace(".", DECIMAL_MARK);
  const text = `${value ?? ""}`.replace(/^(?=[-+=@])/, "'"); // never a formula
  return /[\t\n\r"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export class CellRange {
  constructor(table) {
    this.table = table;
    this.listeners = new AbortController();
    const onCell = (handler) => (event) => {
      if (table.$el.contains(document.activeElement) && document.activeElement.matches(".ag-cell")) handler.call(this, event);
    };
    for (const [type, handler] of Object.entries({ copy: this.copy, paste: this.paste, keydown: this.key })) {
      addEventListener(type, onCell(handler), { capture: true, signal: this.listeners.signal });
    }
    // The grid's own event comes late, and would undo a key that was pressed meanwhile.
    table.$el.addEventListener("mousedown", (event) => this.press(event), { signal: this.listeners.signal });
  }

  press({ target, shiftKey, ctrlKey, metaKey }) {
    const element = target.closest(".ag-cell");
    if (!element) return;
    const cell = { row: +element.closest(".ag-row").getAttribute("row-index"), column: +element.getAttribute("col-id") };
    const isTotal = Number.isNaN(cell.row);
    this.dragging = !(isTotal || ctrlKey || metaKey);
    if (isTotal) this.pick([]);
    else if (this.dragging) this.choose((shiftKey && this.anchor) || cell, cell);
    else this.pick(this.table.shown().filter((node) => node.isSelected() !== (node.rowIndex === cell.row)));
  }

  destroy() {
    this.listeners.abort();
  }

  gridOptions() {
    const cell = ({ rowIndex, column }) => ({ row: rowIndex, column: +column.getId() });
    return {
      onCellMouseOver: (over) => {
        this.dragging &&= over.event.buttons === 1;
        if (this.dragging && !over.rowPinned) this.choose(this.anchor, cell(over));
      },
      navigateToNextCell: ({ nextCellPosition: next }) => {
        if (next?.rowPinned) this.pick([]);
        else if (next?.rowIndex >= 0) this.choose(cell(next), cell(next));
        return next;
      },
    };
  }

  columns() {
    return this.anchor ? between(this.anchor.column, this.head.column) : [];
  }

  covers(node, column) {
    return node.isSelected() && this.columns().includes(column);
  }

  choose(anchor, head) {
    Object.assign(this, { anchor, head });
    this.pick(between(anchor.row, head.row).map((row) => this.table.api.getDisplayedRowAtIndex(row)).filter(Boolean));
  }

  pick(nodes) {
    this.selectRows(nodes);
    this.table.$emit("pick", { rows: nodes.map(({ data }) => data.id) });
  }

  selectRows(nodes) {
    const { api } = this.table;
    api.deselectAll();
    api.setNodesSelected({ nodes, newValue: true });
    api.refreshCells();
    this.table.count();
  }

  /** So that nothing is done to a row that a filter hides. */
  dropHidden() {
    const selected = this.table.api.getSelectedNodes();
    if (selected.some((node) => !node.displayed)) this.pick(selected.filter((node) => node.displayed));
  }

  key(event) {
    const { api, columns } = this.table, rows = api.getDisplayedRowCount(), far = event.ctrlKey || event.metaKey;
    const focused = api.getFocusedCell(), column = +focused.column.getId();
    if (event.shiftKey && ARROWS[event.key] && this.anchor) {
      const [down, right] = ARROWS[event.key].map((step) => step * (far ? rows + columns.length : 1));
      const head = { row: clamped(this.head.row + down, rows), column: clamped(this.head.column + right, columns.length) };
      this.choose(this.anchor, head);
      api.ensureIndexVisible(head.row);
    } else if (far && event.key.toLowerCase() === "a") this.choose({ row: 0, column: 0 }, { row: rows - 1, column: columns.length - 1 });
    else if (far && event.key === " ") this.choose({ row: 0, column }, { row: rows - 1, column });
    else if (event.key === "Delete") this.send("\n");
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** The selected rows and columns, or else the cell that has the focus. */
  selection() {
    const { api } = this.table, focused = api.getFocusedCell(), shown = this.table.shown();
    const nodes = shown.filter((node) => node.isSelected()), column = +focused.column.getId();
    if (focused.rowPinned) return { shown, nodes: [], columns: [column] };
    const inRange = shown[focused.rowIndex].isSelected() && this.columns().includes(column);
    return inRange ? { shown, nodes, columns: this.columns() } : { shown, nodes: [shown[focused.rowIndex]], columns: [column] };
  }

  /** Whole columns come with their headers. */
  copy(event) {
    const { shown, nodes, columns } = this.selection();
    const rows = (nodes.length ? nodes.map(({ data }) => data) : JSON.parse(this.table.total)).map(({ cells }) => cells);
    if (nodes.length > 1 && nodes.length === shown.length) rows.unshift(this.table.columns.map(({ heading }) => heading));
    const lines = rows.map((cells) => columns.map((column) => clipboardText(cells[column])).join("\t"));
    event.clipboardData.setData("text/plain", `${lines.join("\r\n")}\r\n`);
    event.preventDefault();
  }

  paste(event) {
    event.preventDefault();
    const text = event.clipboardData.getData("text/plain");
    if (text) this.send(text);
  }

  /** Cells go into the selected rows, then into those below. On the total's row, they are new rows. */
  send(text) {
    const { shown, nodes, columns } = this.selection();
    const rows = nodes.length ? [...nodes, ...shown.slice(nodes.at(-1).rowIndex + 1)].map(({ data }) => data.id) : [];
    const whole = JSON.stringify({ text, rows, column: columns[0], height: nodes.length || 1, width: columns.length });
    const parts = whole.match(new RegExp(`[^]{1,${PART_LENGTH}}`, "gu"));
    parts.forEach((part, number) => this.table.$emit("pasted", { part, number, last: number === parts.length - 1 }));
  }
}
