"""The Heber binary plant and its heater, after Pope, Pines, Fulton and Doyle (1978)."""
