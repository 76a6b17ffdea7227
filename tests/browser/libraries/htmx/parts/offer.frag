<section class="offer"><s>Dear</s></section>
<div id="basket" class="filled" hx-swap-oob="true"><output>2</output></div>
