//! The controls and the empty frame that the scripts draw the Gantt chart into.

use lotstream_engine::Shop;
use maud::{Markup, html};

use crate::words::job_noun;

pub(super) fn frame(shop: &Shop) -> Markup {
    html! {
        div.controls {
            span role="group" aria-label="Rows" {
                button #by-machine type="button" aria-pressed="true" { "By machine" }
                button #by-product type="button" aria-pressed="false" { "By " (job_noun(shop)) }
            }
            span role="group" aria-label="Zoom" {
                button #zoom-in type="button" aria-label="Zoom in" { "+" }
                button #zoom-out type="button" aria-label="Zoom out" { "−" }
                button #zoom-all type="button" { "Fit" }
            }
            span {
                button #by-lateness type="button" aria-pressed="false" hidden[!shop.has_due_dates()] { "Colour by lateness" }
                button #hide-closed type="button" aria-pressed="false" { "Hide closed time" }
                button #critical type="button" aria-pressed="false" { "Critical path" }
            }
        }
        p.note {
            span #status aria-live="polite" {} " "
            button #whole-order .link type="button" hidden { "Show the chain of this " (job_noun(shop)) }
        }
        div #panel hidden {
            div.controls {
                h3 #panel-title {}
                span {
                    button #previous-order type="button" { "Previous" }
                    button #next-order type="button" { "Next" }
                    button #close-panel type="button" { "Show all" }
                }
            }
            p #panel-dates {}
            div #panel-bar .track {}
            ul #panel-spent .legend {}
        }
        div #viewport { div #extent { canvas #gantt tabindex="0" role="img" aria-label="Gantt chart. The tables give its figures." {} } }
        div #tip role="tooltip" hidden {}
        ul #legend .legend {}
        details #chain hidden {
            summary { "Its chain, step by step" }
            div.scroll { table {
                thead { tr { th.number { "from" } th.number { "to" } th.number { "lasts" } th { "what" } } }
                tbody #chain-rows {}
            } }
        }
    }
}
