"""One module for each kind of instrument; `app.acquisition.rig.KINDS` lists them."""
