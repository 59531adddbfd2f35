import "./combobox.js";
import "./composition.js";
import "./dialogs.js";
import "./forms.js";
import "./menus.js";
import "./requests.js";
import "./sidebar.js";
import "./zones.js";
